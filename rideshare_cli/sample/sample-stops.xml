<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample. The rail stations are real: their codes and positions are from NaPTAN, published by the
     Department for Transport under the Open Government Licence v3. The coach stops are made up. -->
<NaPTAN xmlns="http://www.naptan.org.uk/" SchemaVersion="2.4">
  <StopPoints>
    <StopPoint>
      <AtcoCode>9100YORK</AtcoCode>
      <Descriptor><CommonName>York Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.0932</Longitude><Latitude>53.9580</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>YRK</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100GARFRTH</AtcoCode>
      <Descriptor><CommonName>Garforth Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.3823</Longitude><Latitude>53.7966</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>GRF</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100LEEDS</AtcoCode>
      <Descriptor><CommonName>Leeds Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.5480</Longitude><Latitude>53.7956</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>LDS</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100SHPY</AtcoCode>
      <Descriptor><CommonName>Shipley Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.7735</Longitude><Latitude>53.8331</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>SHY</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100KEIGHLY</AtcoCode>
      <Descriptor><CommonName>Keighley Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.9016</Longitude><Latitude>53.8680</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>KEI</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100SKPT</AtcoCode>
      <Descriptor><CommonName>Skipton Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-2.0259</Longitude><Latitude>53.9587</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>SKI</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100HULL</AtcoCode>
      <Descriptor><CommonName>Hull Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-0.3457</Longitude><Latitude>53.7442</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>HUL</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100BROUGH</AtcoCode>
      <Descriptor><CommonName>Brough Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-0.5787</Longitude><Latitude>53.7270</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>BUH</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100SELBY</AtcoCode>
      <Descriptor><CommonName>Selby Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.0638</Longitude><Latitude>53.7828</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>SBY</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100DWBY</AtcoCode>
      <Descriptor><CommonName>Dewsbury Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.6331</Longitude><Latitude>53.6921</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>DEW</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100HDRSFLD</AtcoCode>
      <Descriptor><CommonName>Huddersfield Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.7847</Longitude><Latitude>53.6485</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>HUD</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100MALTON</AtcoCode>
      <Descriptor><CommonName>Malton Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-0.7972</Longitude><Latitude>54.1321</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>MLT</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100SCARBRO</AtcoCode>
      <Descriptor><CommonName>Scarborough Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-0.4057</Longitude><Latitude>54.2798</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>SCA</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100WKFLDWG</AtcoCode>
      <Descriptor><CommonName>Wakefield Westgate Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.5061</Longitude><Latitude>53.6831</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>WKF</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9100SHEFFLD</AtcoCode>
      <Descriptor><CommonName>Sheffield Rail Station</CommonName></Descriptor>
      <Place><Location><Longitude>-1.4621</Longitude><Latitude>53.3782</Latitude></Location></Place>
      <StopClassification><StopType>RLY</StopType><OffStreet><Rail><AnnotatedRailRef><CrsRef>SHF</CrsRef></AnnotatedRailRef></Rail></OffStreet></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9990SAMPLE1</AtcoCode>
      <Descriptor><CommonName>Leeds Sample Coach Stop</CommonName><Indicator>Stand A</Indicator></Descriptor>
      <Place><Location><Longitude>-1.5450</Longitude><Latitude>53.7970</Latitude></Location></Place>
      <StopClassification><StopType>BCS</StopType></StopClassification>
      <StopAreas><StopAreaRef>999GSAMPLE</StopAreaRef></StopAreas>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9990SAMPLE2</AtcoCode>
      <Descriptor><CommonName>Leeds Sample Coach Stop</CommonName><Indicator>Stand B</Indicator></Descriptor>
      <Place><Location><Longitude>-1.5448</Longitude><Latitude>53.7971</Latitude></Location></Place>
      <StopClassification><StopType>BCS</StopType></StopClassification>
      <StopAreas><StopAreaRef>999GSAMPLE</StopAreaRef></StopAreas>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9990SAMPLE3</AtcoCode>
      <Descriptor><CommonName>Wakefield Sample Coach Stop</CommonName></Descriptor>
      <Place><Location><Longitude>-1.5030</Longitude><Latitude>53.6840</Latitude></Location></Place>
      <StopClassification><StopType>BCS</StopType></StopClassification>
    </StopPoint>
    <StopPoint>
      <AtcoCode>9990SAMPLE4</AtcoCode>
      <Descriptor><CommonName>Sheffield Sample Coach Stop</CommonName></Descriptor>
      <Place><Location><Longitude>-1.4640</Longitude><Latitude>53.3800</Latitude></Location></Place>
      <StopClassification><StopType>BCS</StopType></StopClassification>
    </StopPoint>
  </StopPoints>
  <StopAreas>
    <StopArea><StopAreaCode>999GSAMPLE</StopAreaCode><Name>Leeds Sample Coach Stop</Name></StopArea>
  </StopAreas>
</NaPTAN>
