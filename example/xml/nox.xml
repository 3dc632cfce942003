<!--
  An inexact Newton method for example_nox. The linear solver is in a file of its own, such as solver.xml.
-->
<ParameterList name="Nonlinear">
  <ParameterList name="NOX">
    <Parameter name="Nonlinear Solver" type="string" value="Line Search Based"/>
    <ParameterList name="Direction">
      <Parameter name="Method" type="string" value="Newton"/>
      <ParameterList name="Newton">
        <!-- Eisenstat and Walker's rule asks for few digits far from the solution. -->
        <Parameter name="Forcing Term Method" type="string" value="Type 2"/>
        <Parameter name="Forcing Term Initial Tolerance" type="double" value="1e-3"/>
        <Parameter name="Forcing Term Maximum Tolerance" type="double" value="1e-2"/>
        <Parameter name="Forcing Term Minimum Tolerance" type="double" value="1e-5"/>
        <Parameter name="Rescue Bad Newton Solve" type="bool" value="false"/>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Line Search">
      <Parameter name="Method" type="string" value="Backtrack"/>
    </ParameterList>
    <ParameterList name="Printing">
      <ParameterList name="Output Information">
        <Parameter name="Outer Iteration" type="bool" value="true"/>
        <Parameter name="Outer Iteration StatusTest" type="bool" value="false"/>
        <Parameter name="Inner Iteration" type="bool" value="false"/>
        <Parameter name="Parameters" type="bool" value="false"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Status Tests">
    <Parameter name="Test Type" type="string" value="Combo"/>
    <Parameter name="Combo Type" type="string" value="OR"/>
    <Parameter name="Number of Tests" type="int" value="2"/>
    <ParameterList name="Test 0">
      <Parameter name="Test Type" type="string" value="NormF"/>
      <Parameter name="Tolerance" type="double" value="1e-8"/>
    </ParameterList>
    <ParameterList name="Test 1">
      <Parameter name="Test Type" type="string" value="MaxIters"/>
      <Parameter name="Maximum Iterations" type="int" value="10"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
