<!--
  Mixed Darcy flow: the leading block is a mass matrix, and the Schur complement is like a Laplacian.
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
          <Parameter name="Type" type="string" value="Pommel RSS"/>
          <Parameter name="Inner" type="string" value="Multigrid"/>
          <!-- Forms B inv(diag A) B^T, and applies one multigrid cycle to it. -->
          <Parameter name="Schur" type="string" value="Product"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
