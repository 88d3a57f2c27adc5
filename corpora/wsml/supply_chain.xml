<?xml version="1.0" encoding="UTF-8"?>
<wsml xmlns="http://www.wsmo.org/wsml/wsml-syntax#" variant="http://www.wsmo.org/wsml/wsml-syntax/wsml-flight">
  <ontology name="urn:example:supply#SupplyChain">
    <concept name="urn:example:supply#Firm">
      <attribute name="urn:example:supply#buysFrom" type="inferring">
        <range>urn:example:supply#Firm</range>
        <transitive/>
      </attribute>
    </concept>
    <instance name="urn:example:supply#bakery">
      <memberOf>urn:example:supply#Firm</memberOf>
      <attributeValue name="urn:example:supply#buysFrom"><value type="urn:example:supply#mill"/></attributeValue>
    </instance>
    <instance name="urn:example:supply#mill">
      <attributeValue name="urn:example:supply#buysFrom"><value type="urn:example:supply#farm"/></attributeValue>
    </instance>
    <instance name="urn:example:supply#farm">
      <memberOf>urn:example:supply#Embargoed</memberOf>
    </instance>
    <axiom name="urn:example:supply#exposure">
      <definedBy>
        <impliedByLP>
          <molecule><term name="?firm"/><isa type="memberOf"><term name="urn:example:supply#Exposed"/></isa></molecule>
          <and>
            <molecule>
              <term name="?firm"/>
              <attributeValue><name name="urn:example:supply#buysFrom"/><value name="?supplier"/></attributeValue>
            </molecule>
            <molecule><term name="?supplier"/><isa type="memberOf"><term name="urn:example:supply#Embargoed"/></isa></molecule>
          </and>
        </impliedByLP>
      </definedBy>
    </axiom>
  </ontology>
</wsml>
