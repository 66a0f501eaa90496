package testkit

// TwoMatchesAndAFault is XTCE for packets of any APID whose data is a Kind and a Level, of a byte each.
// Kinds up to 5 are Low, and those from 5 are High, so 5 is both. Kind 99 is Broken, which cannot be loaded.
const TwoMatchesAndAFault = `<SpaceSystem name="Craft"><TelemetryMetaData>
<ParameterTypeSet>
  <IntegerParameterType name="U8" signed="false"><IntegerDataEncoding sizeInBits="8"/></IntegerParameterType>
  <IntegerParameterType name="U48" signed="false"><IntegerDataEncoding sizeInBits="48"/></IntegerParameterType>
</ParameterTypeSet>
<ParameterSet>
  <Parameter name="Header" parameterTypeRef="U48"/>
  <Parameter name="Kind" parameterTypeRef="U8"/>
  <Parameter name="Level" parameterTypeRef="U8"/>
</ParameterSet>
<ContainerSet>
  <SequenceContainer name="Base" abstract="true">
    <EntryList><ParameterRefEntry parameterRef="Header"/><ParameterRefEntry parameterRef="Kind"/></EntryList>
  </SequenceContainer>
  <SequenceContainer name="Low">
    <EntryList><ParameterRefEntry parameterRef="Level"/></EntryList>
    <BaseContainer containerRef="Base"><RestrictionCriteria>
      <Comparison parameterRef="Kind" comparisonOperator="&lt;=" value="5"/>
    </RestrictionCriteria></BaseContainer>
  </SequenceContainer>
  <SequenceContainer name="High">
    <EntryList><ParameterRefEntry parameterRef="Level"/></EntryList>
    <BaseContainer containerRef="Base"><RestrictionCriteria>
      <Comparison parameterRef="Kind" comparisonOperator="&gt;=" value="5"/>
    </RestrictionCriteria></BaseContainer>
  </SequenceContainer>
  <SequenceContainer name="Broken">
    <EntryList><ParameterRefEntry parameterRef="Nowhere"/></EntryList>
    <BaseContainer containerRef="High"><RestrictionCriteria>
      <Comparison parameterRef="Kind" value="99"/>
    </RestrictionCriteria></BaseContainer>
  </SequenceContainer>
</ContainerSet>
</TelemetryMetaData></SpaceSystem>`
