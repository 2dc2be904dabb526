title: Faraday rotation to a satellite (climatology)
time: 2024-03-20T12:00:00Z
density: { model: iri, maps: built-in }
tx: { latDeg: 45, lonDeg: 5 }
rx: { latDeg: 40, lonDeg: 7, heightKm: 800 }
frequencyMHz: [145, 435]
