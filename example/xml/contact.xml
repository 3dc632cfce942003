<!--
  Contact and mesh tying with Lagrange multipliers. A body that only the constraints hold makes the
  leading block singular.
-->
<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Block GMRES">
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
          <Parameter name="Maximum Iterations" type="int" value="500"/>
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
          <!-- A + Eta B^T inv(W) B is regular even so. Eta is estimated. -->
          <Parameter name="Type" type="string" value="Pommel Augmented"/>
          <!-- Factors that block, and not the whole matrix. -->
          <Parameter name="Inner" type="string" value="Exact"/>
          <Parameter name="Weight" type="string" value="Diagonal"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
