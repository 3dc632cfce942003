<!--
  Pommel as the solver. Only the first parameter is required: the others show their defaults.
-->
<ParameterList name="Stratimikos">
  <Parameter name="Linear Solver Type" type="string" value="Pommel"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Pommel">
      <!-- Any method, with its keys. Auto chooses one from the matrix, and changes it if it is slow. -->
      <Parameter name="Type" type="string" value="Pommel Auto"/>
      <!-- For the true relative residual. The solve criteria of a nonlinear solver take precedence. -->
      <Parameter name="Tolerance" type="double" value="1e-8"/>
      <!-- A new matrix keeps the method and the multigrid transfers until its character changes. -->
      <Parameter name="Reuse" type="string" value="Auto"/>
      <!-- Report prints the whole report after each solve. -->
      <Parameter name="Verbosity" type="string" value="Warnings"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
