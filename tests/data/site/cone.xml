<?xml version="1.0" encoding="UTF-8"?>
<dispatchDataResponse xmlns="http://www.broservices.nl/xsd/dscpt/1.1" xmlns:swe="http://www.opengis.net/swe/2.0" xmlns:brocom="http://www.broservices.nl/xsd/brocommon/3.0" xmlns:cptcommon="http://www.broservices.nl/xsd/cptcommon/1.1">
<dispatchDocument><CPT_O>
<brocom:broId>CPT01</brocom:broId>
<conePenetrometerSurvey>
<cptcommon:trajectory><cptcommon:finalDepth>2.5</cptcommon:finalDepth></cptcommon:trajectory>
<cptcommon:conePenetrationTest><cptcommon:cptResult>
<swe:encoding><swe:TextEncoding decimalSeparator="." tokenSeparator="," blockSeparator=";"/></swe:encoding>
<cptcommon:values>1.0,1.00,2.0,0.02;1.5,1.49,-999999,0.03;2.0,1.98,7.0,0.05;2.5,2.47,8.0,-999999;</cptcommon:values>
</cptcommon:cptResult></cptcommon:conePenetrationTest>
<cptcommon:parameters>
<cptcommon:penetrationLength>ja</cptcommon:penetrationLength>
<cptcommon:depth>ja</cptcommon:depth>
<cptcommon:coneResistance>ja</cptcommon:coneResistance>
<cptcommon:localFriction>ja</cptcommon:localFriction>
</cptcommon:parameters>
</conePenetrometerSurvey>
</CPT_O></dispatchDocument>
</dispatchDataResponse>
