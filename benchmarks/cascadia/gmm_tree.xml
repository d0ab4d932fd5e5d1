<?xml version="1.0" encoding="utf-8"?>
<nrml xmlns:gml="http://www.opengis.net/gml" xmlns="http://openquake.org/xmlns/nrml/0.5">
<logicTree logicTreeID="gmm">
  <logicTreeBranchSet uncertaintyType="gmpeModel" branchSetID="g0" applyToTectonicRegionType="Active Shallow Crust">
    <logicTreeBranch branchID="g00"><uncertaintyModel>AbrahamsonEtAl2014</uncertaintyModel><uncertaintyWeight>0.25</uncertaintyWeight></logicTreeBranch>
    <logicTreeBranch branchID="g01"><uncertaintyModel>BooreEtAl2014</uncertaintyModel><uncertaintyWeight>0.25</uncertaintyWeight></logicTreeBranch>
    <logicTreeBranch branchID="g02"><uncertaintyModel>CampbellBozorgnia2014</uncertaintyModel><uncertaintyWeight>0.25</uncertaintyWeight></logicTreeBranch>
    <logicTreeBranch branchID="g03"><uncertaintyModel>ChiouYoungs2014</uncertaintyModel><uncertaintyWeight>0.25</uncertaintyWeight></logicTreeBranch>
  </logicTreeBranchSet>
  <logicTreeBranchSet uncertaintyType="gmpeModel" branchSetID="g1" applyToTectonicRegionType="Subduction Interface">
    <logicTreeBranch branchID="g10"><uncertaintyModel>AbrahamsonEtAl2015SInter</uncertaintyModel><uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>
    <logicTreeBranch branchID="g11"><uncertaintyModel>AbrahamsonGulerce2020SInter</uncertaintyModel><uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>
  </logicTreeBranchSet>
  <logicTreeBranchSet uncertaintyType="gmpeModel" branchSetID="g2" applyToTectonicRegionType="Subduction IntraSlab">
    <logicTreeBranch branchID="g20"><uncertaintyModel>AbrahamsonEtAl2015SSlab</uncertaintyModel><uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>
    <logicTreeBranch branchID="g21"><uncertaintyModel>ZhaoEtAl2006SSlab</uncertaintyModel><uncertaintyWeight>0.5</uncertaintyWeight></logicTreeBranch>
  </logicTreeBranchSet>
</logicTree>
</nrml>
