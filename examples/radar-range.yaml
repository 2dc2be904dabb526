title: Ground range against group range for a radar (climatology)
time: 2024-03-20T12:00:00Z
density: { model: iri, maps: built-in }
tx: { latDeg: 48, lonDeg: 1 }
modes: O
frequencyMHz: 22
azimuthDeg: 255.3
elevationDeg: { from: 8, to: 28, step: 2 }
