<!--
  Linearised Navier-Stokes flow: a velocity block with convection.
  Between Newton or Picard steps, initialise the same solver object again: it keeps its structure, and
  sets up anew when the character of the flow has changed.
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
          <Parameter name="Num Blocks" type="int" value="100"/>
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
          <!-- With the shift left out, this is the upper block triangular preconditioner. -->
          <Parameter name="Type" type="string" value="Pommel RSS"/>
          <Parameter name="Inner" type="string" value="Multigrid"/>
          <!-- The least-squares commutator follows the wind. A "Velocity Mass Matrix" scales it. -->
          <Parameter name="Schur" type="string" value="Commutator"/>
          <!-- Any label of this library can solve for a field. -->
          <Parameter name="Inverse Type 1" type="string" value="Velocity"/>
        </ParameterList>
        <ParameterList name="Velocity">
          <Parameter name="Type" type="string" value="Pommel Multigrid"/>
          <Parameter name="Sweeps" type="int" value="2"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
