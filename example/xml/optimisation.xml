<!--
  KKT systems of quadratic programs, optimal control and interior point methods: any number of fields,
  bad scaling, a singular Hessian and redundant constraints.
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
          <!-- Keeps the preconditioned vectors, which is more accurate with a nearly singular factor. -->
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
          <!-- Factors the equilibrated matrix with a small shift. The iteration removes the error of the shift. -->
          <Parameter name="Type" type="string" value="Pommel SS"/>
          <Parameter name="Inner" type="string" value="Exact"/>
          <Parameter name="Application" type="string" value="Factored"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
