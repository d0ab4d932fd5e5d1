<?xml version="1.0" encoding="utf-8"?>
<nrml xmlns:gml="http://www.opengis.net/gml" xmlns="http://openquake.org/xmlns/nrml/0.5">
<!-- Made up for timing: dipping faults, a subduction interface and its slab. -->
<sourceModel name="model">
<sourceGroup tectonicRegion="Active Shallow Crust">
  <simpleFaultSource id="1" name="Northern thrust">
    <simpleFaultGeometry>
      <gml:LineString><gml:posList>-122.9 47.62 -122.4 47.58 -121.95 47.55</gml:posList></gml:LineString>
      <dip>45</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>
    </simpleFaultGeometry>
    <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
    <YoungsCoppersmithMFD minMag="5.0" bValue="0.9" binWidth="0.1" characteristicMag="7.05" characteristicRate="0.0004"/>
    <rake>90</rake>
  </simpleFaultSource>
  <simpleFaultSource id="2" name="Southern thrust">
    <simpleFaultGeometry>
      <gml:LineString><gml:posList>-122.35 47.25 -122.65 47.36 -123.0 47.35</gml:posList></gml:LineString>
      <dip>60</dip><upperSeismoDepth>1</upperSeismoDepth><lowerSeismoDepth>18</lowerSeismoDepth>
    </simpleFaultGeometry>
    <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
    <YoungsCoppersmithMFD minMag="5.0" bValue="0.9" binWidth="0.1" characteristicMag="6.85" characteristicRate="0.0003"/>
    <rake>90</rake>
  </simpleFaultSource>
  <simpleFaultSource id="3" name="Island fault">
    <simpleFaultGeometry>
      <gml:LineString><gml:posList>-121.9 47.7 -122.35 47.95 -122.8 48.15</gml:posList></gml:LineString>
      <dip>65</dip><upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>20</lowerSeismoDepth>
    </simpleFaultGeometry>
    <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>2</ruptAspectRatio>
    <YoungsCoppersmithMFD minMag="5.0" bValue="0.9" binWidth="0.1" characteristicMag="7.15" characteristicRate="0.0003"/>
    <rake>135</rake>
  </simpleFaultSource>
  <areaSource id="4" name="Lowland">
    <areaGeometry>
      <gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>-123.6 46.4 -121.2 46.4 -121.2 48.8 -123.6 48.8</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
      <upperSeismoDepth>0</upperSeismoDepth><lowerSeismoDepth>25</lowerSeismoDepth>
    </areaGeometry>
    <magScaleRel>WC1994</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
    <truncGutenbergRichterMFD aValue="2.7" bValue="0.8" minMag="5.0" maxMag="7.0"/>
    <nodalPlaneDist><nodalPlane probability="0.6" strike="90" dip="45" rake="90"/><nodalPlane probability="0.4" strike="320" dip="80" rake="180"/></nodalPlaneDist>
    <hypoDepthDist><hypoDepth probability="0.5" depth="8"/><hypoDepth probability="0.5" depth="18"/></hypoDepthDist>
  </areaSource>
</sourceGroup>
<sourceGroup tectonicRegion="Subduction Interface">
  <complexFaultSource id="5" name="Interface">
    <complexFaultGeometry>
      <faultTopEdge><gml:LineString><gml:posList>-125.0 41.0 6 -125.3 44.5 6 -125.6 47.0 6 -127.2 49.0 6</gml:posList></gml:LineString></faultTopEdge>
      <faultBottomEdge><gml:LineString><gml:posList>-123.9 41.0 26 -124.0 44.5 26 -123.7 47.5 30 -126.1 49.6 26</gml:posList></gml:LineString></faultBottomEdge>
    </complexFaultGeometry>
    <magScaleRel>StrasserInterface</magScaleRel><ruptAspectRatio>2.5</ruptAspectRatio>
    <truncGutenbergRichterMFD aValue="1.8" bValue="0.5" minMag="8.0" maxMag="9.2"/>
    <rake>90</rake>
  </complexFaultSource>
</sourceGroup>
<sourceGroup tectonicRegion="Subduction IntraSlab">
  <areaSource id="6" name="Slab">
    <areaGeometry>
      <gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>-123.5 46.6 -121.9 46.6 -122.1 48.9 -123.7 48.9</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>
      <upperSeismoDepth>38</upperSeismoDepth><lowerSeismoDepth>70</lowerSeismoDepth>
    </areaGeometry>
    <magScaleRel>StrasserIntraslab</magScaleRel><ruptAspectRatio>1.5</ruptAspectRatio>
    <truncGutenbergRichterMFD aValue="2.9" bValue="0.8" minMag="5.0" maxMag="7.5"/>
    <nodalPlaneDist><nodalPlane probability="1" strike="350" dip="70" rake="-90"/></nodalPlaneDist>
    <hypoDepthDist><hypoDepth probability="0.5" depth="48"/><hypoDepth probability="0.5" depth="58"/></hypoDepthDist>
  </areaSource>
</sourceGroup>
</sourceModel>
</nrml>
