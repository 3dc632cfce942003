<!--
  Stokes and Brinkman flow: a symmetric positive definite velocity block.
  The matrix may be flat or blocked. Only "Type" is required.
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
          <!-- Block triangular: one cycle for the velocity, and Q for the pressure. -->
          <Parameter name="Type" type="string" value="Pommel IGSI"/>
          <Parameter name="Inner" type="string" value="Multigrid"/>
          <!-- Q is fitted to the matrix. With a "Pressure Mass Matrix" in the RequestHandler, use Supplied. -->
          <Parameter name="Weight" type="string" value="Fitted"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
