<!--
  Generalised shift-splitting, P = (diag(alpha I, alpha I, beta I) + K)/2, under Belos's GMRES.
  For a chain, such as the gallery's stokes-chain. "Alpha" and "Beta" are left out, so the shifts are tiny.
-->
<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Block GMRES">
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
          <Parameter name="Maximum Iterations" type="int" value="40"/>
          <Parameter name="Num Blocks" type="int" value="50"/>
          <!-- This takes far less time than Belos's default, whose dense products are slow. -->
          <Parameter name="Orthogonalization" type="string" value="IMGS"/>
          <!-- Keeping the preconditioned vectors avoids a last application, whose rounding can spoil x. -->
          <Parameter name="Flexible Gmres" type="bool" value="true"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <Parameter name="Preconditioner Type" type="string" value="Teko"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Teko">
      <Parameter name="Inverse Type" type="string" value="Saddle"/>
      <ParameterList name="Inverse Factory Library">
        <ParameterList name="Saddle">
          <Parameter name="Type" type="string" value="Pommel GSS"/>
          <!-- P as the product of its lower, diagonal and upper block factors, with the leading block first. -->
          <Parameter name="Application" type="string" value="Factor Product"/>
          <!-- Pommel picks and tunes MueLu or Ifpack2 for each inner matrix that has no label. -->
          <Parameter name="Inner" type="string" value="MueLu"/>
          <!-- The last Schur complement of stokes-chain is tridiagonal, so ILU is exact. -->
          <Parameter name="Inverse Type 3" type="string" value="Last Field"/>
        </ParameterList>
        <ParameterList name="Last Field">
          <Parameter name="Type" type="string" value="Ifpack2"/>
          <Parameter name="Prec Type" type="string" value="RILUK"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
