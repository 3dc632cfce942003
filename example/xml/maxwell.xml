<!--
  Mixed Maxwell equations: edge elements, with a singular curl-curl block.
  The RequestHandler must answer "Discrete Gradient", "Mass Matrix" and "Coordinates", as in maxwell.cpp.
  Without them, use "Pommel Auto", which needs only the matrix.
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
          <Parameter name="Type" type="string" value="Pommel Augmented"/>
          <Parameter name="Inner" type="string" value="Multigrid"/>
          <!-- Replaces the augmented block by A + M, and applies one cycle of RefMaxwell. -->
          <Parameter name="Form" type="string" value="RefMaxwell"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
