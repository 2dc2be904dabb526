title: From Amsterdam, 20 March 2024 at noon
time: 2024-03-20T12:00:00Z
density: { model: iri, maps: built-in }
collisions: { model: atmosphere }
tx: { latDeg: 52.4, lonDeg: 4.9 }
rx: { latDeg: 41.9, lonDeg: 12.5 }
