<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample. This timetable is made up: do not travel by it. -->
<TransXChange xmlns="http://www.transxchange.org.uk/" SchemaVersion="2.4" RevisionNumber="1">
  <StopPoints>
    <AnnotatedStopPointRef><StopPointRef>9990SAMPLE1</StopPointRef><CommonName>Leeds Sample Coach Stop</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9990SAMPLE3</StopPointRef><CommonName>Wakefield Sample Coach Stop</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9990SAMPLE4</StopPointRef><CommonName>Sheffield Sample Coach Stop</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9990SAMPLE2</StopPointRef><CommonName>Leeds Sample Coach Stop</CommonName></AnnotatedStopPointRef>
  </StopPoints>
  <JourneyPatternSections>
    <JourneyPatternSection id="x1-out">
      <JourneyPatternTimingLink id="x1-out-1"><From><StopPointRef>9990SAMPLE1</StopPointRef></From><To><StopPointRef>9990SAMPLE3</StopPointRef></To><RunTime>PT20M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="x1-out-2"><From><StopPointRef>9990SAMPLE3</StopPointRef></From><To><StopPointRef>9990SAMPLE4</StopPointRef></To><RunTime>PT35M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="x1-in">
      <JourneyPatternTimingLink id="x1-in-1"><From><StopPointRef>9990SAMPLE4</StopPointRef></From><To><StopPointRef>9990SAMPLE3</StopPointRef></To><RunTime>PT35M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="x1-in-2"><From><StopPointRef>9990SAMPLE3</StopPointRef></From><To><StopPointRef>9990SAMPLE2</StopPointRef></To><RunTime>PT20M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
  </JourneyPatternSections>
  <Operators>
    <Operator id="sample"><OperatorCode>SMPL</OperatorCode><OperatorShortName>Sample Travel</OperatorShortName></Operator>
  </Operators>
  <Services>
    <Service>
      <ServiceCode>x1</ServiceCode>
      <Lines><Line id="x1"><LineName>Sample X1</LineName></Line></Lines>
      <OperatingPeriod><StartDate>2020-01-01</StartDate></OperatingPeriod>
      <OperatingProfile><RegularDayType><DaysOfWeek><MondayToSunday/></DaysOfWeek></RegularDayType></OperatingProfile>
      <RegisteredOperatorRef>sample</RegisteredOperatorRef>
      <Mode>coach</Mode>
      <StandardService>
        <Origin>Leeds</Origin><Destination>Sheffield</Destination>
        <JourneyPattern id="x1-out"><Direction>outbound</Direction><JourneyPatternSectionRefs>x1-out</JourneyPatternSectionRefs></JourneyPattern>
        <JourneyPattern id="x1-in"><Direction>inbound</Direction><JourneyPatternSectionRefs>x1-in</JourneyPatternSectionRefs></JourneyPattern>
      </StandardService>
    </Service>
  </Services>
  <VehicleJourneys>
    <VehicleJourney>
      <VehicleJourneyCode>x1-out</VehicleJourneyCode><ServiceRef>x1</ServiceRef><LineRef>x1</LineRef><JourneyPatternRef>x1-out</JourneyPatternRef>
      <DepartureTime>06:50:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT60M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>x1-in</VehicleJourneyCode><ServiceRef>x1</ServiceRef><LineRef>x1</LineRef><JourneyPatternRef>x1-in</JourneyPatternRef>
      <DepartureTime>06:05:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT60M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
  </VehicleJourneys>
</TransXChange>
