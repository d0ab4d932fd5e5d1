<FaultSourceSet id="1" name="Faults" weight="1">
<Settings><SourceProperties ruptureScaling="NSHM_FAULT_WC94_LENGTH"/></Settings>
<Source id="1" name="Fault">
<IncrementalMfd type="SINGLE" m="6.2" rate="0.01" floats="false" weight="1"/><Geometry depth="0" dip="90" rake="0" width="12"><Trace>0.08993216059187305,-0.08993216059187305,0 0.08993216059187305,0.08993216059187305,0</Trace></Geometry></Source></FaultSourceSet>