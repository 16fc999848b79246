<!-- walkdown run commands/export-plant.xml -->
<InterfaceManager>
  <Commands>
    <Interface Direction="E">
      <Parameter Key="DataFile" Value="..\exports\plant.xml" />
      <Parameter Key="DataMappingFile" Value="..\mappings\plant.xml" />
      <Parameter Key="DataView" Value="Plant" />
      <Parameter Key="LogFolder" Value="..\exports" />
      <Parameter Key="LogFile" Value="export.log" />
    </Interface>
  </Commands>
</InterfaceManager>
