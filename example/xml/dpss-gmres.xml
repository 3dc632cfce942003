<!--
  Diagonally preconditioned shift-splitting, P = (alpha diag(A, Q, D) + K)/2, under Belos's GMRES.
  For a pair or an arrow, such as the gallery's stokes-arrow.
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
          <Parameter name="Type" type="string" value="Pommel DPSS"/>
          <!-- P as the product of its lower, diagonal and upper block factors, with the leading block first. -->
          <Parameter name="Application" type="string" value="Factor Product"/>
          <!-- Pommel picks and tunes MueLu or Ifpack2 for each inner matrix. -->
          <Parameter name="Inner" type="string" value="MueLu"/>
          <!-- Q is the diagonal of the Schur complement. "Alpha" is left out, so the shift is tiny. -->
          <Parameter name="Weight" type="string" value="Diagonal"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
