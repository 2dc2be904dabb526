title: NVIS over 150 km through a day (climatology)
time: 2024-03-20T00:00:00Z
elapsedS: { from: 0, to: 79200, step: 7200 }
density: { model: iri, maps: built-in }
collisions: { model: atmosphere }
tx: { latDeg: 52.4, lonDeg: 4.9 }
rx: { latDeg: 51.2, lonDeg: 5.9 }
frequencyMHz: { from: 2, to: 12, step: 1 }
hops: 1
powerW: 20
antennas:
  tx: { model: dipole, heightM: 5 }
  rx: { model: dipole, heightM: 5 }
requiredSnrDb: 10
