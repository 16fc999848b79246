<UbikXMLMap>
  <Import DataEnvelope="CCOMData">
    <Segment MetaClass="Segment" Path="Entity[@xsi:type='Segment']">
      <Identifier><UUID UsesGuid="1" /></Identifier>
      <Property><ShortName>NAME</ShortName><kind Path="Type/ShortName">KIND</kind></Property>
      <Traits Path="//SetAttribute" Name="ShortName" Value="ValueContent/Text | ValueContent/*/Value | ValueContent/*/ShortName" />
    </Segment>
    <Maker MetaClass="Maker" Path="Entity[@xsi:type='Manufacturer']">
      <Identifier><UUID UsesGuid="1" /></Identifier>
      <Property><ShortName>NAME</ShortName></Property>
    </Maker>
    <Product MetaClass="Product" Path="Entity[@xsi:type='Model']">
      <Identifier><UUID UsesGuid="1" /></Identifier>
      <Property><ShortName>NAME</ShortName><kind Path="Type/ShortName">KIND</kind></Property>
      <Reference><Manufacturer TargetType="Maker">MAKER</Manufacturer></Reference>
    </Product>
    <Asset MetaClass="Asset" Path="Entity[@xsi:type='Asset']">
      <Identifier><UUID UsesGuid="1" /></Identifier>
      <Property><ShortName>NAME</ShortName><SerialNumber>SERIAL</SerialNumber></Property>
      <Reference>
        <Manufacturer TargetType="Maker">MAKER</Manufacturer>
        <Model TargetType="Product">PRODUCT</Model>
      </Reference>
      <Traits Path="//SetAttribute" Name="ShortName" Value="ValueContent/Text | ValueContent/*/Value | ValueContent/*/ShortName" />
    </Asset>
  </Import>
</UbikXMLMap>
