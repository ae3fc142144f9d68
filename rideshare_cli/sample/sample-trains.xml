<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample. This timetable is made up: do not travel by it. -->
<TransXChange xmlns="http://www.transxchange.org.uk/" SchemaVersion="2.4" RevisionNumber="1">
  <StopPoints>
    <AnnotatedStopPointRef><StopPointRef>9100YORK</StopPointRef><CommonName>York</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100GARFRTH</StopPointRef><CommonName>Garforth</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100LEEDS</StopPointRef><CommonName>Leeds</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100SHPY</StopPointRef><CommonName>Shipley</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100KEIGHLY</StopPointRef><CommonName>Keighley</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100SKPT</StopPointRef><CommonName>Skipton</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100SCARBRO</StopPointRef><CommonName>Scarborough</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100MALTON</StopPointRef><CommonName>Malton</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100HDRSFLD</StopPointRef><CommonName>Huddersfield</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100HULL</StopPointRef><CommonName>Hull</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100BROUGH</StopPointRef><CommonName>Brough</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100SELBY</StopPointRef><CommonName>Selby</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100DWBY</StopPointRef><CommonName>Dewsbury</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100WKFLDWG</StopPointRef><CommonName>Wakefield Westgate</CommonName></AnnotatedStopPointRef>
    <AnnotatedStopPointRef><StopPointRef>9100SHEFFLD</StopPointRef><CommonName>Sheffield</CommonName></AnnotatedStopPointRef>
  </StopPoints>
  <JourneyPatternSections>
    <JourneyPatternSection id="aire-out">
      <JourneyPatternTimingLink id="aire-out-1"><From><StopPointRef>9100YORK</StopPointRef></From><To><StopPointRef>9100GARFRTH</StopPointRef></To><RunTime>PT19M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-out-2"><From><StopPointRef>9100GARFRTH</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-out-3"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100SHPY</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-out-4"><From><StopPointRef>9100SHPY</StopPointRef></From><To><StopPointRef>9100KEIGHLY</StopPointRef></To><RunTime>PT11M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-out-5"><From><StopPointRef>9100KEIGHLY</StopPointRef></From><To><StopPointRef>9100SKPT</StopPointRef></To><RunTime>PT14M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="aire-in">
      <JourneyPatternTimingLink id="aire-in-1"><From><StopPointRef>9100SKPT</StopPointRef></From><To><StopPointRef>9100KEIGHLY</StopPointRef></To><RunTime>PT14M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-in-2"><From><StopPointRef>9100KEIGHLY</StopPointRef></From><To><StopPointRef>9100SHPY</StopPointRef></To><RunTime>PT11M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-in-3"><From><StopPointRef>9100SHPY</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-in-4"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100GARFRTH</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="aire-in-5"><From><StopPointRef>9100GARFRTH</StopPointRef></From><To><StopPointRef>9100YORK</StopPointRef></To><RunTime>PT19M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="coast-out">
      <JourneyPatternTimingLink id="coast-out-1"><From><StopPointRef>9100SCARBRO</StopPointRef></From><To><StopPointRef>9100MALTON</StopPointRef></To><RunTime>PT24M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-out-2"><From><StopPointRef>9100MALTON</StopPointRef></From><To><StopPointRef>9100YORK</StopPointRef></To><RunTime>PT25M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-out-3"><From><StopPointRef>9100YORK</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT23M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-out-4"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100HDRSFLD</StopPointRef></To><RunTime>PT19M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="coast-in">
      <JourneyPatternTimingLink id="coast-in-1"><From><StopPointRef>9100HDRSFLD</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT19M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-in-2"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100YORK</StopPointRef></To><RunTime>PT23M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-in-3"><From><StopPointRef>9100YORK</StopPointRef></From><To><StopPointRef>9100MALTON</StopPointRef></To><RunTime>PT25M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="coast-in-4"><From><StopPointRef>9100MALTON</StopPointRef></From><To><StopPointRef>9100SCARBRO</StopPointRef></To><RunTime>PT24M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="humber-out">
      <JourneyPatternTimingLink id="humber-out-1"><From><StopPointRef>9100HULL</StopPointRef></From><To><StopPointRef>9100BROUGH</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-out-2"><From><StopPointRef>9100BROUGH</StopPointRef></From><To><StopPointRef>9100SELBY</StopPointRef></To><RunTime>PT20M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-out-3"><From><StopPointRef>9100SELBY</StopPointRef></From><To><StopPointRef>9100GARFRTH</StopPointRef></To><RunTime>PT15M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-out-4"><From><StopPointRef>9100GARFRTH</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-out-5"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100DWBY</StopPointRef></To><RunTime>PT11M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-out-6"><From><StopPointRef>9100DWBY</StopPointRef></From><To><StopPointRef>9100HDRSFLD</StopPointRef></To><RunTime>PT10M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="humber-in">
      <JourneyPatternTimingLink id="humber-in-1"><From><StopPointRef>9100HDRSFLD</StopPointRef></From><To><StopPointRef>9100DWBY</StopPointRef></To><RunTime>PT10M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-in-2"><From><StopPointRef>9100DWBY</StopPointRef></From><To><WaitTime>PT3M</WaitTime><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT11M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-in-3"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100GARFRTH</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-in-4"><From><StopPointRef>9100GARFRTH</StopPointRef></From><To><StopPointRef>9100SELBY</StopPointRef></To><RunTime>PT15M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-in-5"><From><StopPointRef>9100SELBY</StopPointRef></From><To><StopPointRef>9100BROUGH</StopPointRef></To><RunTime>PT20M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="humber-in-6"><From><StopPointRef>9100BROUGH</StopPointRef></From><To><StopPointRef>9100HULL</StopPointRef></To><RunTime>PT12M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="don-out">
      <JourneyPatternTimingLink id="don-out-1"><From><StopPointRef>9100LEEDS</StopPointRef></From><To><StopPointRef>9100WKFLDWG</StopPointRef></To><RunTime>PT13M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="don-out-2"><From><StopPointRef>9100WKFLDWG</StopPointRef></From><To><StopPointRef>9100SHEFFLD</StopPointRef></To><RunTime>PT28M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
    <JourneyPatternSection id="don-in">
      <JourneyPatternTimingLink id="don-in-1"><From><StopPointRef>9100SHEFFLD</StopPointRef></From><To><StopPointRef>9100WKFLDWG</StopPointRef></To><RunTime>PT28M</RunTime></JourneyPatternTimingLink>
      <JourneyPatternTimingLink id="don-in-2"><From><StopPointRef>9100WKFLDWG</StopPointRef></From><To><StopPointRef>9100LEEDS</StopPointRef></To><RunTime>PT13M</RunTime></JourneyPatternTimingLink>
    </JourneyPatternSection>
  </JourneyPatternSections>
  <Operators>
    <Operator id="sample"><OperatorCode>SMPL</OperatorCode><OperatorShortName>Sample Travel</OperatorShortName></Operator>
  </Operators>
  <Services>
    <Service>
      <ServiceCode>aire</ServiceCode>
      <Lines><Line id="aire"><LineName>Sample Aire Stopper</LineName></Line></Lines>
      <OperatingPeriod><StartDate>2020-01-01</StartDate></OperatingPeriod>
      <OperatingProfile><RegularDayType><DaysOfWeek><MondayToSunday/></DaysOfWeek></RegularDayType></OperatingProfile>
      <RegisteredOperatorRef>sample</RegisteredOperatorRef>
      <Mode>rail</Mode>
      <StandardService>
        <Origin>York</Origin><Destination>Skipton</Destination>
        <JourneyPattern id="aire-out"><Direction>outbound</Direction><JourneyPatternSectionRefs>aire-out</JourneyPatternSectionRefs></JourneyPattern>
        <JourneyPattern id="aire-in"><Direction>inbound</Direction><JourneyPatternSectionRefs>aire-in</JourneyPatternSectionRefs></JourneyPattern>
      </StandardService>
    </Service>
    <Service>
      <ServiceCode>coast</ServiceCode>
      <Lines><Line id="coast"><LineName>Sample Coast Express</LineName></Line></Lines>
      <OperatingPeriod><StartDate>2020-01-01</StartDate></OperatingPeriod>
      <OperatingProfile><RegularDayType><DaysOfWeek><MondayToSunday/></DaysOfWeek></RegularDayType></OperatingProfile>
      <RegisteredOperatorRef>sample</RegisteredOperatorRef>
      <Mode>rail</Mode>
      <StandardService>
        <Origin>Scarborough</Origin><Destination>Huddersfield</Destination>
        <JourneyPattern id="coast-out"><Direction>outbound</Direction><JourneyPatternSectionRefs>coast-out</JourneyPatternSectionRefs></JourneyPattern>
        <JourneyPattern id="coast-in"><Direction>inbound</Direction><JourneyPatternSectionRefs>coast-in</JourneyPatternSectionRefs></JourneyPattern>
      </StandardService>
    </Service>
    <Service>
      <ServiceCode>humber</ServiceCode>
      <Lines><Line id="humber"><LineName>Sample Humber Line</LineName></Line></Lines>
      <OperatingPeriod><StartDate>2020-01-01</StartDate></OperatingPeriod>
      <OperatingProfile><RegularDayType><DaysOfWeek><MondayToSunday/></DaysOfWeek></RegularDayType></OperatingProfile>
      <RegisteredOperatorRef>sample</RegisteredOperatorRef>
      <Mode>rail</Mode>
      <StandardService>
        <Origin>Hull</Origin><Destination>Huddersfield</Destination>
        <JourneyPattern id="humber-out"><Direction>outbound</Direction><JourneyPatternSectionRefs>humber-out</JourneyPatternSectionRefs></JourneyPattern>
        <JourneyPattern id="humber-in"><Direction>inbound</Direction><JourneyPatternSectionRefs>humber-in</JourneyPatternSectionRefs></JourneyPattern>
      </StandardService>
    </Service>
    <Service>
      <ServiceCode>don</ServiceCode>
      <Lines><Line id="don"><LineName>Sample Don Line</LineName></Line></Lines>
      <OperatingPeriod><StartDate>2020-01-01</StartDate></OperatingPeriod>
      <OperatingProfile><RegularDayType><DaysOfWeek><MondayToSunday/></DaysOfWeek></RegularDayType></OperatingProfile>
      <RegisteredOperatorRef>sample</RegisteredOperatorRef>
      <Mode>rail</Mode>
      <StandardService>
        <Origin>Leeds</Origin><Destination>Sheffield</Destination>
        <JourneyPattern id="don-out"><Direction>outbound</Direction><JourneyPatternSectionRefs>don-out</JourneyPatternSectionRefs></JourneyPattern>
        <JourneyPattern id="don-in"><Direction>inbound</Direction><JourneyPatternSectionRefs>don-in</JourneyPatternSectionRefs></JourneyPattern>
      </StandardService>
    </Service>
  </Services>
  <VehicleJourneys>
    <VehicleJourney>
      <VehicleJourneyCode>aire-out</VehicleJourneyCode><ServiceRef>aire</ServiceRef><LineRef>aire</LineRef><JourneyPatternRef>aire-out</JourneyPatternRef>
      <DepartureTime>06:10:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT30M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>aire-in</VehicleJourneyCode><ServiceRef>aire</ServiceRef><LineRef>aire</LineRef><JourneyPatternRef>aire-in</JourneyPatternRef>
      <DepartureTime>06:20:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT30M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>coast-out</VehicleJourneyCode><ServiceRef>coast</ServiceRef><LineRef>coast</LineRef><JourneyPatternRef>coast-out</JourneyPatternRef>
      <DepartureTime>06:04:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT60M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>coast-in</VehicleJourneyCode><ServiceRef>coast</ServiceRef><LineRef>coast</LineRef><JourneyPatternRef>coast-in</JourneyPatternRef>
      <DepartureTime>06:30:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT60M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>humber-out</VehicleJourneyCode><ServiceRef>humber</ServiceRef><LineRef>humber</LineRef><JourneyPatternRef>humber-out</JourneyPatternRef>
      <DepartureTime>06:05:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT30M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>humber-in</VehicleJourneyCode><ServiceRef>humber</ServiceRef><LineRef>humber</LineRef><JourneyPatternRef>humber-in</JourneyPatternRef>
      <DepartureTime>06:15:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT30M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>don-out</VehicleJourneyCode><ServiceRef>don</ServiceRef><LineRef>don</LineRef><JourneyPatternRef>don-out</JourneyPatternRef>
      <DepartureTime>06:25:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT120M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
    <VehicleJourney>
      <VehicleJourneyCode>don-in</VehicleJourneyCode><ServiceRef>don</ServiceRef><LineRef>don</LineRef><JourneyPatternRef>don-in</JourneyPatternRef>
      <DepartureTime>06:40:00</DepartureTime>
      <Frequency><EndTime>21:00:00</EndTime><Interval><ScheduledFrequency>PT120M</ScheduledFrequency></Interval></Frequency>
    </VehicleJourney>
  </VehicleJourneys>
</TransXChange>
