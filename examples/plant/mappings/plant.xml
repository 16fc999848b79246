<!-- The plant's tree as XML. The import updates what is there: Location and Asset are abstract, so it creates nothing. -->
<UbikXMLMap>
  <Import>
    <Location MetaClass="Location">
      <Identifier><code>CODE</code></Identifier>
      <Property><name>NAME</name></Property>
      <Object><Location /><Asset /></Object>
    </Location>
    <Asset MetaClass="Asset">
      <Identifier><tag>CODE</tag></Identifier>
      <Property><name>NAME</name><serial>SERIAL</serial><installed>INSTALLED</installed></Property>
      <Object><Asset /></Object>
    </Asset>
  </Import>
  <Export EvaluateUTS="1">
    <Location MetaClass="Location">
      <Identifier><code>CODE</code></Identifier>
      <Property><name>NAME</name></Property>
      <Object><Location /><Asset /></Object>
    </Location>
    <Asset MetaClass="Asset">
      <Identifier><tag>CODE</tag></Identifier>
      <Property><name>NAME</name><serial>SERIAL</serial><installed>INSTALLED</installed></Property>
      <Object><Asset /></Object>
    </Asset>
  </Export>
</UbikXMLMap>
