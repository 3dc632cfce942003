<!--
  Continuation from Reynolds number 50 to 400, for example_loca. The linear solver is in a file of its own.
-->
<ParameterList name="Continuation">
  <ParameterList name="LOCA">
    <ParameterList name="Stepper">
      <Parameter name="Continuation Method" type="string" value="Natural"/>
      <Parameter name="Continuation Parameter" type="string" value="Reynolds Number"/>
      <Parameter name="Initial Value" type="double" value="50"/>
      <Parameter name="Min Value" type="double" value="1"/>
      <Parameter name="Max Value" type="double" value="400"/>
      <Parameter name="Max Steps" type="int" value="20"/>
    </ParameterList>
    <ParameterList name="Predictor">
      <Parameter name="Method" type="string" value="Secant"/>
    </ParameterList>
    <ParameterList name="Step Size">
      <Parameter name="Initial Step Size" type="double" value="80"/>
      <Parameter name="Max Step Size" type="double" value="120"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="NOX">
    <ParameterList name="Direction">
      <ParameterList name="Newton">
        <Parameter name="Rescue Bad Newton Solve" type="bool" value="false"/>
        <ParameterList name="Linear Solver">
          <Parameter name="Tolerance" type="double" value="1e-4"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
    <ParameterList name="Printing">
      <ParameterList name="Output Information">
        <Parameter name="Stepper Iteration" type="bool" value="true"/>
        <Parameter name="Outer Iteration" type="bool" value="false"/>
        <Parameter name="Outer Iteration StatusTest" type="bool" value="false"/>
        <Parameter name="Inner Iteration" type="bool" value="false"/>
        <Parameter name="Parameters" type="bool" value="false"/>
        <Parameter name="Stepper Details" type="bool" value="false"/>
        <Parameter name="Stepper Parameters" type="bool" value="false"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Status Tests">
    <Parameter name="Test Type" type="string" value="Combo"/>
    <Parameter name="Combo Type" type="string" value="OR"/>
    <Parameter name="Number of Tests" type="int" value="2"/>
    <ParameterList name="Test 0">
      <Parameter name="Test Type" type="string" value="MaxIters"/>
      <Parameter name="Maximum Iterations" type="int" value="8"/>
    </ParameterList>
    <ParameterList name="Test 1">
      <Parameter name="Test Type" type="string" value="NormF"/>
      <Parameter name="Tolerance" type="double" value="1e-7"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
