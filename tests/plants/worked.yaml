# Small plants with duties that can be worked out on paper. `beside` lists the pumps that stand side by side.
ps-decoupler:
  expect:
    PP: {flow_m3s: 0.012, head_m: 7.004}
    SP: {flow_m3s: 0.01, head_m: 8.996}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, pi: 0 m, po: 0 m, A: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      B-pi: {from: B, to: pi, loss: 1 m, at_flow: 12 L/s}
      chiller: {from: po, to: A, loss: 6 m, design_flow: 12 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: pi, to: po}
      SP: {from: A, to: so}
ps-deficit:
  expect:
    PP: {flow_m3s: 0.008, head_m: 6.996}
    SP: {flow_m3s: 0.01, head_m: 9.004}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, pi: 0 m, po: 0 m, A: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      B-pi: {from: B, to: pi, loss: 1 m, at_flow: 8 L/s}
      chiller: {from: po, to: A, loss: 6 m, design_flow: 8 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: pi, to: po}
      SP: {from: A, to: so}
ps-headered-count:
  expect:
    PP: {flow_m3s: 0.012, head_m: 8.004}
    SP: {flow_m3s: 0.01, head_m: 8.996}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      ch1: {from: o, to: A, loss: 6 m, design_flow: 8 L/s}
      ch2: {from: o, to: A, loss: 8 m, design_flow: 4 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: B, to: o, count: 2}
      SP: {from: A, to: so}
ps-two-zones:
  expect:
    PP: {flow_m3s: 0.012, head_m: 3.004}
    Z1: {flow_m3s: 0.006, head_m: 8.996}
    Z2: {flow_m3s: 0.004, head_m: 13.996}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, z2o: 0 m, z2: 0 m, z1: 0 m, as1: 0 m, ar1: 0 m, as2: 0 m, ar2: 0 m, bs1: 0 m, br1: 0
        m, bs2: 0 m, br2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: o, to: A, loss: 3 m, design_flow: 12 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      z2o-z2: {from: z2o, to: z2, loss: 5 m, at_flow: 4 L/s}
      z1-as1: {from: z1, to: as1, loss: 1 m, at_flow: 6 L/s}
      ac1: {from: as1, to: ar1, loss: 5 m, design_flow: 3 L/s}
      as1-as2: {from: as1, to: as2, loss: 1.5 m, at_flow: 3 L/s}
      ac2: {from: as2, to: ar2, loss: 4 m, design_flow: 3 L/s}
      ar2-ar1: {from: ar2, to: ar1, loss: 1.5 m, at_flow: 3 L/s}
      ar1-B: {from: ar1, to: B, loss: 1 m, at_flow: 6 L/s}
      z2-bs1: {from: z2, to: bs1, loss: 1 m, at_flow: 4 L/s}
      bc1: {from: bs1, to: br1, loss: 5 m, design_flow: 2 L/s}
      bs1-bs2: {from: bs1, to: bs2, loss: 1.5 m, at_flow: 2 L/s}
      bc2: {from: bs2, to: br2, loss: 4 m, design_flow: 2 L/s}
      br2-br1: {from: br2, to: br1, loss: 1.5 m, at_flow: 2 L/s}
      br1-B: {from: br1, to: B, loss: 1 m, at_flow: 4 L/s}
    pumps:
      PP: {from: B, to: o}
      Z1: {from: A, to: z1}
      Z2: {from: A, to: z2o}
ps-secondary-pair:
  expect:
    PP: {flow_m3s: 0.012, head_m: 3.004}
    S1: {flow_m3s: 0.005, head_m: 8.996}
    S2: {flow_m3s: 0.005, head_m: 8.996}
  beside:
  - [S1, S2]
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: o, to: A, loss: 3 m, design_flow: 12 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: B, to: o}
      S1: {from: A, to: so}
      S2: {from: A, to: so}
ps-buffer-tank:
  expect:
    PP: {flow_m3s: 0.012, head_m: 6.0}
    SP: {flow_m3s: 0.01, head_m: 9.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      buf: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {o: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      chiller: {from: o, to: buf, loss: 6 m, design_flow: 12 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-buf: {from: r1, to: buf, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: buf, to: o}
      SP: {from: buf, to: so}
primary-only:
  expect:
    P: {flow_m3s: 0.01, head_m: 15.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      chiller: {from: o, to: A, loss: 6 m, design_flow: 10 L/s}
      A-s1: {from: A, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      P: {from: B, to: o, efficiency: 70 %}
primary-open-bypass:
  expect:
    P: {flow_m3s: 0.012, head_m: 17.64}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      chiller: {from: o, to: A, loss: 6 m, design_flow: 10 L/s}
      byp: {from: A, to: B, loss: 9 m, at_flow: 2 L/s}
      A-s1: {from: A, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      P: {from: B, to: o}
boiler-shunt:
  expect:
    shunt: {flow_m3s: 0.003, head_m: 3.0}
    SP: {flow_m3s: 0.01, head_m: 11.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, A: 0 m, sh: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: B, to: A, loss: 2 m, at_flow: 13 L/s}
      sh-B: {from: sh, to: B, loss: 1 m, at_flow: 3 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      shunt: {from: A, to: sh, design_flow: 3 L/s}
      SP: {from: A, to: so}
injection-valve:
  expect:
    PP: {flow_m3s: 0.004, head_m: 5.964}
    SP: {flow_m3s: 0.01, head_m: 9.036}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, a2: 0 m, b2: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: o, to: A, loss: 3 m, at_flow: 4 L/s}
      inj: {from: A, to: a2, loss: 2 m, design_flow: 4 L/s}
      b2-B: {from: b2, to: B, loss: 1 m, at_flow: 4 L/s}
      common: {from: b2, to: a2, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-b2: {from: r1, to: b2, loss: 1 m, at_flow: 10 L/s}
    pumps:
      PP: {from: B, to: o}
      SP: {from: a2, to: so}
mixing-two-zones:
  expect:
    Z1: {flow_m3s: 0.004, head_m: 7.0}
    Z2: {flow_m3s: 0.003, head_m: 7.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, A: 0 m, m1: 0 m, r1: 0 m, o1: 0 m, o2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: B, to: A, loss: 2 m, at_flow: 5 L/s}
      v1: {from: A, to: m1, loss: 1 m, design_flow: 2 L/s}
      by1: {from: r1, to: m1, loss: 3 m, at_flow: 2 L/s}
      ufh: {from: o1, to: r1, loss: 4 m, design_flow: 4 L/s}
      r1-B: {from: r1, to: B, loss: 0.001 m, at_flow: 2 L/s}
      rad: {from: o2, to: B, loss: 5 m, design_flow: 3 L/s}
    pumps:
      Z1: {from: m1, to: o1}
      Z2: {from: A, to: o2}
zone-pumps-common-boiler:
  expect:
    Z1: {flow_m3s: 0.006, head_m: 12.0}
    Z2: {flow_m3s: 0.004, head_m: 17.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, A: 0 m, z2o: 0 m, z2: 0 m, z1: 0 m, as1: 0 m, ar1: 0 m, as2: 0 m, ar2: 0 m, bs1: 0 m, br1: 0 m, bs2: 0
        m, br2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      boiler: {from: B, to: A, loss: 3 m, at_flow: 10 L/s}
      z2o-z2: {from: z2o, to: z2, loss: 5 m, at_flow: 4 L/s}
      z1-as1: {from: z1, to: as1, loss: 1 m, at_flow: 6 L/s}
      ac1: {from: as1, to: ar1, loss: 5 m, design_flow: 3 L/s}
      as1-as2: {from: as1, to: as2, loss: 1.5 m, at_flow: 3 L/s}
      ac2: {from: as2, to: ar2, loss: 4 m, design_flow: 3 L/s}
      ar2-ar1: {from: ar2, to: ar1, loss: 1.5 m, at_flow: 3 L/s}
      ar1-B: {from: ar1, to: B, loss: 1 m, at_flow: 6 L/s}
      z2-bs1: {from: z2, to: bs1, loss: 1 m, at_flow: 4 L/s}
      bc1: {from: bs1, to: br1, loss: 5 m, design_flow: 2 L/s}
      bs1-bs2: {from: bs1, to: bs2, loss: 1.5 m, at_flow: 2 L/s}
      bc2: {from: bs2, to: br2, loss: 4 m, design_flow: 2 L/s}
      br2-br1: {from: br2, to: br1, loss: 1.5 m, at_flow: 2 L/s}
      br1-B: {from: br1, to: B, loss: 1 m, at_flow: 4 L/s}
    pumps:
      Z1: {from: A, to: z1}
      Z2: {from: A, to: z2o}
far-coil-booster:
  expect:
    P: {flow_m3s: 0.008, head_m: 8.0}
    BP: {flow_m3s: 0.002, head_m: 7.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o: 0 m, A: 0 m, bo: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      chiller: {from: o, to: A, loss: 3 m, at_flow: 8 L/s}
      near: {from: A, to: B, loss: 5 m, design_flow: 6 L/s}
      far: {from: bo, to: B, loss: 12 m, design_flow: 2 L/s}
    pumps:
      P: {from: B, to: o}
      BP: {from: A, to: bo}
chiller-pumps-variable-primary:
  expect:
    P1: {flow_m3s: 0.006, head_m: 15.0}
    P2: {flow_m3s: 0.004, head_m: 17.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    junctions: {B: 0 m, o1: 0 m, A: 0 m, o2: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      ch1: {from: o1, to: A, loss: 6 m, design_flow: 6 L/s}
      ch2: {from: o2, to: A, loss: 8 m, design_flow: 4 L/s}
      A-s1: {from: A, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
    pumps:
      P1: {from: B, to: o1}
      P2: {from: B, to: o2}
ps-with-fill:
  expect:
    PP: {flow_m3s: 0.012, head_m: 7.004}
    SP: {flow_m3s: 0.01, head_m: 8.996}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      exp: {elevation: 0 m, pressure: 20 mH2O}
    mains:
      town: {elevation: 0 m, pressure: 40 mH2O}
    junctions: {B: 0 m, pi: 0 m, po: 0 m, A: 0 m, so: 0 m, s1: 0 m, r1: 0 m, s2: 0 m, r2: 0 m, f: 0 m}
    equipment:
      exp-B: {from: exp, to: B, loss: 0.1 m, at_flow: 1 L/s}
      B-pi: {from: B, to: pi, loss: 1 m, at_flow: 12 L/s}
      chiller: {from: po, to: A, loss: 6 m, design_flow: 12 L/s}
      dec: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      so-s1: {from: so, to: s1, loss: 1 m, at_flow: 10 L/s}
      c1: {from: s1, to: r1, loss: 5 m, design_flow: 5 L/s}
      s1-s2: {from: s1, to: s2, loss: 1.5 m, at_flow: 5 L/s}
      c2: {from: s2, to: r2, loss: 4 m, design_flow: 5 L/s}
      r2-r1: {from: r2, to: r1, loss: 1.5 m, at_flow: 5 L/s}
      r1-B: {from: r1, to: B, loss: 1 m, at_flow: 10 L/s}
      f-B: {from: f, to: B, loss: 1 m, at_flow: 1 L/s}
    valves:
      fill: {from: town, to: f, type: pressure-reducing, setting: 15 mH2O}
    pumps:
      PP: {from: pi, to: po}
      SP: {from: A, to: so}
tower-fixed-flow:
  expect:
    P: {flow_m3s: 0.02, head_m: 18.5}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      basin: {elevation: 10 m, level: 0.5 m, max_level: 0.5 m, area: 4 m2}
    mains:
      town: {elevation: 0 m, pressure: 30 mH2O}
    junctions: {i: 0 m, o: 0 m, c: 0 m}
    outlets:
      spray: {elevation: 14 m, flow: 20 L/s, min_pressure: 4 mH2O}
    equipment:
      basin-i: {from: basin, to: i, loss: 1 m, at_flow: 20 L/s}
      cond: {from: o, to: c, loss: 7 m, design_flow: 20 L/s}
      c-spray: {from: c, to: spray, loss: 3 m, at_flow: 20 L/s}
    valves:
      float: {from: town, to: basin, type: float, kv: 1}
    pumps:
      P: {from: i, to: o}
tower-return-to-basin:
  expect:
    P: {flow_m3s: 0.02, head_m: 11.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      basin: {elevation: 10 m, level: 0.5 m, max_level: 0.5 m, area: 4 m2}
    mains:
      town: {elevation: 0 m, pressure: 30 mH2O}
    junctions: {i: 0 m, o: 0 m, c: 0 m}
    equipment:
      basin-i: {from: basin, to: i, loss: 1 m, at_flow: 20 L/s}
      cond: {from: o, to: c, loss: 7 m, design_flow: 20 L/s}
      c-basin: {from: c, to: basin, loss: 3 m, at_flow: 20 L/s}
    valves:
      float: {from: town, to: basin, type: float, kv: 1}
    pumps:
      P: {from: i, to: o}
tower-own-pumps:
  expect:
    P1: {flow_m3s: 0.012, head_m: 18.5}
    P2: {flow_m3s: 0.008, head_m: 16.5}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      basin: {elevation: 10.5 m}
    junctions: {i: 0 m, o1: 0 m, c: 0 m, o2: 0 m}
    outlets:
      spray: {elevation: 14 m, min_pressure: 4 mH2O, k_factor: 1915.979741 L/min/bar^0.5}
    equipment:
      basin-i: {from: basin, to: i, loss: 1 m, at_flow: 20 L/s}
      k1: {from: o1, to: c, loss: 7 m, design_flow: 12 L/s}
      k2: {from: o2, to: c, loss: 5 m, design_flow: 8 L/s}
      c-spray: {from: c, to: spray, loss: 3 m, at_flow: 20 L/s}
    pumps:
      P1: {from: i, to: o1}
      P2: {from: i, to: o2}
tower-blowdown:
  expect:
    P: {flow_m3s: 0.02, head_m: 14.5}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      basin: {elevation: 10 m, level: 0.5 m, max_level: 0.5 m, area: 4 m2}
      deck: {elevation: 14 m}
    junctions: {i: 0 m, o: 0 m, c: 0 m}
    outlets:
      bleed: {elevation: 0 m, flow: 0.2 L/s}
    equipment:
      basin-i: {from: basin, to: i, loss: 1 m, at_flow: 20 L/s}
      cond: {from: o, to: c, loss: 7 m, design_flow: 20 L/s}
      c-deck: {from: c, to: deck, loss: 3 m, at_flow: 19.8 L/s}
      c-bleed: {from: c, to: bleed, loss: 1 m, at_flow: 0.2 L/s}
    pumps:
      P: {from: i, to: o}
dhw-mains:
  expect:
    CP: {flow_m3s: 0.0002, head_m: 5.5}
  file:
    fluid: {density: 1000 kg/m3}
    mains:
      town: {elevation: 0 m, pressure: 40 mH2O}
    junctions: {h: 0 m, hw: 0 m, ri: 0 m}
    outlets:
      t1: {elevation: 10 m, flow: 1 L/s, min_pressure: 10 mH2O}
      t2: {elevation: 20 m, flow: 1 L/s, min_pressure: 10 mH2O}
    equipment:
      town-h: {from: town, to: h, loss: 1 m, at_flow: 2 L/s}
      heater: {from: h, to: hw, loss: 2 m, at_flow: 2.2 L/s}
      hw-t1: {from: hw, to: t1, loss: 1 m, at_flow: 2.2 L/s}
      t1-t2: {from: t1, to: t2, loss: 1 m, at_flow: 1.2 L/s}
      bv: {from: t2, to: ri, loss: 1.5 m, design_flow: 0.2 L/s}
    pumps:
      CP: {from: ri, to: h}
dhw-cold-and-hot:
  expect:
    BP: {flow_m3s: 0.004, head_m: 34.0}
    CP: {flow_m3s: 0.0002, head_m: 5.5}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      tank: {elevation: 0 m}
    junctions: {c: 0 m, h: 0 m, hw: 0 m, ri: 0 m}
    outlets:
      cold: {elevation: 20 m, flow: 2 L/s, min_pressure: 10 mH2O}
      t1: {elevation: 10 m, flow: 1 L/s, min_pressure: 10 mH2O}
      t2: {elevation: 20 m, flow: 1 L/s, min_pressure: 10 mH2O}
    equipment:
      c-cold: {from: c, to: cold, loss: 2 m, at_flow: 2 L/s}
      heater: {from: h, to: hw, loss: 2 m, at_flow: 2.2 L/s}
      hw-t1: {from: hw, to: t1, loss: 1 m, at_flow: 2.2 L/s}
      t1-t2: {from: t1, to: t2, loss: 1 m, at_flow: 1.2 L/s}
      bv: {from: t2, to: ri, loss: 1.5 m, design_flow: 0.2 L/s}
    valves:
      nrv: {from: c, to: h, type: check}
    pumps:
      BP: {from: tank, to: c}
      CP: {from: ri, to: h}
dhw-two-risers:
  expect:
    BP: {flow_m3s: 0.002, head_m: 33.0}
    CP: {flow_m3s: 0.0004, head_m: 6.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      tank: {elevation: 0 m}
    junctions: {h: 0 m, hw: 0 m, ri: 0 m}
    outlets:
      a: {elevation: 20 m, flow: 1 L/s, min_pressure: 10 mH2O}
      b: {elevation: 15 m, flow: 1 L/s, min_pressure: 10 mH2O}
    equipment:
      heater: {from: h, to: hw, loss: 2 m, at_flow: 2.4 L/s}
      hw-a: {from: hw, to: a, loss: 1 m, at_flow: 1.2 L/s}
      hw-b: {from: hw, to: b, loss: 3 m, at_flow: 1.2 L/s}
      bva: {from: a, to: ri, loss: 1 m, design_flow: 0.2 L/s}
      bvb: {from: b, to: ri, loss: 1 m, design_flow: 0.2 L/s}
    pumps:
      BP: {from: tank, to: h}
      CP: {from: ri, to: h}
roof-taps:
  expect:
    P: {flow_m3s: 0.005, head_m: 35.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      sump: {elevation: 0 m}
      roof: {elevation: 30 m}
    junctions: {o: 0 m}
    outlets:
      tap: {elevation: 10 m, flow: 1 L/s, min_pressure: 10 mH2O}
    equipment:
      o-tap: {from: o, to: tap, loss: 2 m, at_flow: 5 L/s}
      tap-roof: {from: tap, to: roof, loss: 3 m, at_flow: 4 L/s}
    pumps:
      P: {from: sump, to: o, design_flow: 5 L/s}
roof-high-tap:
  expect:
    P: {flow_m3s: 0.005, head_m: 39.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      sump: {elevation: 0 m}
      roof: {elevation: 30 m}
    junctions: {o: 0 m}
    outlets:
      tap: {elevation: 27 m, flow: 1 L/s, min_pressure: 10 mH2O}
    equipment:
      o-tap: {from: o, to: tap, loss: 2 m, at_flow: 5 L/s}
      fill: {from: tap, to: roof, loss: 3 m, design_flow: 4 L/s}
    pumps:
      P: {from: sump, to: o, design_flow: 5 L/s}
roof-then-downfeed:
  expect:
    P: {flow_m3s: 0.005, head_m: 34.0}
    BP: {flow_m3s: 0.001, head_m: 13.5}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      sump: {elevation: 0 m}
      roof: {elevation: 30 m}
    junctions: {bi: 29 m, bo: 29 m, o: 0 m}
    outlets:
      low: {elevation: 5 m, flow: 2 L/s, min_pressure: 10 mH2O}
      top: {elevation: 27 m, flow: 1 L/s, min_pressure: 15 mH2O}
    equipment:
      o-roof: {from: o, to: roof, loss: 4 m, at_flow: 5 L/s}
      roof-low: {from: roof, to: low, loss: 2 m, at_flow: 2 L/s}
      roof-bi: {from: roof, to: bi, loss: 0.5 m, at_flow: 1 L/s}
      bo-top: {from: bo, to: top, loss: 1 m, at_flow: 1 L/s}
    pumps:
      P: {from: sump, to: o, design_flow: 5 L/s}
      BP: {from: bi, to: bo}
two-boosters-one-tank:
  expect:
    LO: {flow_m3s: 0.003, head_m: 37.0}
    HI: {flow_m3s: 0.002, head_m: 69.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 2 m}
    junctions: {i: 0 m, a: 0 m, b: 0 m}
    outlets:
      lo: {elevation: 20 m, flow: 3 L/s, min_pressure: 15 mH2O}
      hi: {elevation: 50 m, flow: 2 L/s, min_pressure: 15 mH2O}
    equipment:
      t-i: {from: t, to: i, loss: 1 m, at_flow: 5 L/s}
      a-lo: {from: a, to: lo, loss: 3 m, at_flow: 3 L/s}
      b-hi: {from: b, to: hi, loss: 5 m, at_flow: 2 L/s}
    pumps:
      LO: {from: i, to: a}
      HI: {from: i, to: b}
two-boosters-ring:
  expect:
    P1: {flow_m3s: 0.004, head_m: 32.0}
    P2: {flow_m3s: 0.004, head_m: 28.0}
  beside:
  - [P1, P2]
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t1: {elevation: 0 m}
      t2: {elevation: 5 m}
    junctions: {a: 0 m, b: 0 m}
    outlets:
      x: {elevation: 10 m, flow: 4 L/s, min_pressure: 20 mH2O}
      y: {elevation: 10 m, flow: 4 L/s, min_pressure: 20 mH2O}
    equipment:
      a-x: {from: a, to: x, loss: 2 m, at_flow: 4 L/s}
      b-y: {from: b, to: y, loss: 3 m, at_flow: 4 L/s}
      x-y: {from: x, to: y, loss: 1 m, at_flow: 1 L/s}
      a-b: {from: a, to: b, loss: 1000 m, at_flow: 0.01 L/s}
    pumps:
      P1: {from: t1, to: a}
      P2: {from: t2, to: b}
two-boosters-both-told:
  expect:
    P1: {flow_m3s: 0.005, head_m: 32.0}
    P2: {flow_m3s: 0.003, head_m: 28.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t1: {elevation: 0 m}
      t2: {elevation: 5 m}
    junctions: {a: 0 m, b: 0 m}
    outlets:
      x: {elevation: 10 m, flow: 8 L/s, min_pressure: 20 mH2O}
    equipment:
      a-x: {from: a, to: x, loss: 2 m, at_flow: 5 L/s}
      b-x: {from: b, to: x, loss: 3 m, at_flow: 3 L/s}
    pumps:
      P1: {from: t1, to: a, design_flow: 5 L/s}
      P2: {from: t2, to: b, design_flow: 3 L/s}
duty-standby-closed:
  expect:
    A: {flow_m3s: 0.01, head_m: 65.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
    junctions: {h: 0 m}
    outlets:
      x: {elevation: 20 m, flow: 10 L/s, min_pressure: 40 mH2O}
    equipment:
      h-x: {from: h, to: x, loss: 5 m, at_flow: 10 L/s}
    pumps:
      A: {from: t, to: h}
      B: {from: t, to: h, status: closed}
town-bypass-strong:
  expect:
    BP: {head_m: 0.0}
  file:
    fluid: {density: 1000 kg/m3}
    mains:
      town: {elevation: 0 m, pressure: 50 mH2O}
    junctions: {i: 0 m, o: 0 m}
    outlets:
      x: {elevation: 20 m, flow: 3 L/s, min_pressure: 15 mH2O}
    equipment:
      town-i: {from: town, to: i, loss: 2 m, at_flow: 3 L/s}
      o-x: {from: o, to: x, loss: 3 m, at_flow: 3 L/s}
    valves:
      by: {from: i, to: o, type: check}
    pumps:
      BP: {from: i, to: o}
cascade:
  expect:
    P1: {flow_m3s: 0.005, head_m: 49.0}
    P2: {flow_m3s: 0.002, head_m: 44.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
    junctions: {i2: 35 m, b: 35 m, a: 0 m}
    outlets:
      z1: {elevation: 30 m, flow: 3 L/s, min_pressure: 15 mH2O}
      z2: {elevation: 70 m, flow: 2 L/s, min_pressure: 15 mH2O}
    equipment:
      a-z1: {from: a, to: z1, loss: 4 m, at_flow: 5 L/s}
      z1-i2: {from: z1, to: i2, loss: 1 m, at_flow: 2 L/s}
      b-z2: {from: b, to: z2, loss: 3 m, at_flow: 2 L/s}
    pumps:
      P1: {from: t, to: a}
      P2: {from: i2, to: b}
cascade-break-tank:
  expect:
    P1: {flow_m3s: 0.005, head_m: 40.0}
    P2: {flow_m3s: 0.002, head_m: 53.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
      bt: {elevation: 35 m}
    junctions: {b: 35 m, a: 0 m}
    outlets:
      z1: {elevation: 15 m, flow: 3 L/s, min_pressure: 15 mH2O}
      z2: {elevation: 70 m, flow: 2 L/s, min_pressure: 15 mH2O}
    equipment:
      a-z1: {from: a, to: z1, loss: 4 m, at_flow: 5 L/s}
      z1-bt: {from: z1, to: bt, loss: 1 m, at_flow: 2 L/s}
      b-z2: {from: b, to: z2, loss: 3 m, at_flow: 2 L/s}
    pumps:
      P1: {from: t, to: a, design_flow: 5 L/s}
      P2: {from: bt, to: b}
cascade-break-tank-untold:
  expect:
    P1: {flow_m3s: 0.005, head_m: 40.0}
    P2: {flow_m3s: 0.002, head_m: 53.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
      bt: {elevation: 35 m}
    junctions: {b: 35 m, a: 0 m, n: 0 m}
    outlets:
      z1: {elevation: 15 m, flow: 3 L/s, min_pressure: 15 mH2O}
      z2: {elevation: 70 m, flow: 2 L/s, min_pressure: 15 mH2O}
    equipment:
      a-z1: {from: a, to: z1, loss: 4 m, at_flow: 5 L/s}
      n-bt: {from: n, to: bt, loss: 1 m, at_flow: 2 L/s}
      b-z2: {from: b, to: z2, loss: 3 m, at_flow: 2 L/s}
    valves:
      nrv: {from: z1, to: n, type: check}
    pumps:
      P1: {from: t, to: a}
      P2: {from: bt, to: b}
booster-to-roof-transfer:
  expect:
    P1: {flow_m3s: 0.005, head_m: 34.0}
    P2: {flow_m3s: 0.002, head_m: 34.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
      roof: {elevation: 60 m}
    junctions: {i: 15 m, b: 15 m, a: 0 m}
    outlets:
      z1: {elevation: 15 m, flow: 3 L/s, min_pressure: 15 mH2O}
    equipment:
      a-z1: {from: a, to: z1, loss: 4 m, at_flow: 5 L/s}
      z1-i: {from: z1, to: i, loss: 1 m, at_flow: 2 L/s}
      b-roof: {from: b, to: roof, loss: 3 m, at_flow: 2 L/s}
    pumps:
      P1: {from: t, to: a}
      P2: {from: i, to: b, design_flow: 2 L/s}
well-field:
  expect:
    P1: {flow_m3s: 0.003, head_m: 60.0}
    P2: {flow_m3s: 0.005, head_m: 41.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      w1: {elevation: -40 m}
      w2: {elevation: -20 m}
      res: {elevation: 12 m}
    junctions: {a: 0 m, h: 0 m, b: 0 m}
    equipment:
      a-h: {from: a, to: h, loss: 2 m, at_flow: 3 L/s}
      b-h: {from: b, to: h, loss: 3 m, at_flow: 5 L/s}
      h-res: {from: h, to: res, loss: 6 m, at_flow: 8 L/s}
    pumps:
      P1: {from: w1, to: a, design_flow: 3 L/s}
      P2: {from: w2, to: b, design_flow: 5 L/s}
borehole-then-booster:
  expect:
    P1: {flow_m3s: 0.003, head_m: 52.0}
    BP: {flow_m3s: 0.003, head_m: 18.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      w: {elevation: -40 m}
    junctions: {a: 0 m, h: 0 m, o: 0 m}
    outlets:
      x: {elevation: 5 m, flow: 3 L/s, min_pressure: 20 mH2O}
    equipment:
      a-h: {from: a, to: h, loss: 2 m, at_flow: 3 L/s}
      o-x: {from: o, to: x, loss: 3 m, at_flow: 3 L/s}
    pumps:
      P1: {from: w, to: a}
      BP: {from: h, to: o, min_suction_pressure: 10 mH2O}
recirc-to-tank:
  expect:
    P: {flow_m3s: 0.006, head_m: 37.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 2 m}
    junctions: {i: 0 m, o: 0 m}
    outlets:
      x: {elevation: 20 m, flow: 5 L/s, min_pressure: 15 mH2O}
    equipment:
      t-i: {from: t, to: i, loss: 1 m, at_flow: 6 L/s}
      o-x: {from: o, to: x, loss: 3 m, at_flow: 5 L/s}
      orifice: {from: o, to: t, loss: 36 m, at_flow: 1 L/s}
    pumps:
      P: {from: i, to: o}
recirc-to-suction:
  expect:
    P: {flow_m3s: 0.006, head_m: 36.69444444}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 2 m}
    junctions: {i: 0 m, o: 0 m}
    outlets:
      x: {elevation: 20 m, flow: 5 L/s, min_pressure: 15 mH2O}
    equipment:
      t-i: {from: t, to: i, loss: 1 m, at_flow: 6 L/s}
      o-x: {from: o, to: x, loss: 3 m, at_flow: 5 L/s}
      orifice: {from: o, to: i, loss: 36.69444444 m, at_flow: 1 L/s}
    pumps:
      P: {from: i, to: o}
siphon:
  expect:
    P: {flow_m3s: 0.005, head_m: 5.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      sump: {elevation: 0 m}
      out: {elevation: 2 m}
    junctions: {crest: 8 m, o: 0 m}
    equipment:
      o-crest: {from: o, to: crest, loss: 2 m, at_flow: 5 L/s}
      crest-out: {from: crest, to: out, loss: 1 m, at_flow: 5 L/s}
    pumps:
      P: {from: sump, to: o, design_flow: 5 L/s}
irrigation-lateral:
  expect:
    P: {flow_m3s: 0.00253869, head_m: 23.50574581}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
    junctions: {n0: 0 m}
    outlets:
      n5: {elevation: 0 m, min_pressure: 20 mH2O, k_factor: 21.42130472 L/min/bar^0.5}
      n4: {elevation: 0 m, min_pressure: 20 mH2O, k_factor: 21.42130472 L/min/bar^0.5}
      n3: {elevation: 0 m, min_pressure: 20 mH2O, k_factor: 21.42130472 L/min/bar^0.5}
      n2: {elevation: 0 m, min_pressure: 20 mH2O, k_factor: 21.42130472 L/min/bar^0.5}
      n1: {elevation: 0 m, min_pressure: 20 mH2O, k_factor: 21.42130472 L/min/bar^0.5}
    equipment:
      n4-n5: {from: n4, to: n5, loss: 1 m, at_flow: 2 L/s}
      n3-n4: {from: n3, to: n4, loss: 1 m, at_flow: 2 L/s}
      n2-n3: {from: n2, to: n3, loss: 1 m, at_flow: 2 L/s}
      n1-n2: {from: n1, to: n2, loss: 1 m, at_flow: 2 L/s}
      n0-n1: {from: n0, to: n1, loss: 1 m, at_flow: 2 L/s}
    pumps:
      P: {from: t, to: n0}
ring-back-pressure:
  expect:
    P: {flow_m3s: 0.006, head_m: 29.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 2 m}
    junctions: {o: 0 m, e: 0 m}
    outlets:
      u: {elevation: 5 m, flow: 2 L/s, min_pressure: 15 mH2O}
    equipment:
      o-u: {from: o, to: u, loss: 4 m, at_flow: 6 L/s}
      u-e: {from: u, to: e, loss: 2 m, at_flow: 4 L/s}
    valves:
      bpv: {from: e, to: t, type: pressure-sustaining, setting: 25 mH2O}
    pumps:
      P: {from: t, to: o, design_flow: 6 L/s}
two-tanks-terminals:
  expect:
    P: {flow_m3s: 0.005, head_m: 33.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      s: {elevation: 0 m}
      a: {elevation: 20 m}
      b: {elevation: 30 m}
    junctions: {o: 0 m, j: 0 m}
    equipment:
      o-j: {from: o, to: j, loss: 2 m, at_flow: 5 L/s}
      fa: {from: j, to: a, loss: 1 m, design_flow: 3 L/s}
      fb: {from: j, to: b, loss: 1 m, design_flow: 2 L/s}
    pumps:
      P: {from: s, to: o}
downhill:
  expect:
    P: {flow_m3s: 0.005}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      s: {elevation: 20 m}
      d: {elevation: 0 m}
    junctions: {o: 0 m}
    equipment:
      o-d: {from: o, to: d, loss: 5 m, at_flow: 5 L/s}
    pumps:
      P: {from: s, to: o, design_flow: 5 L/s}
hot-cold-well:
  expect:
    P: {flow_m3s: 0.005, head_m: 24.0}
    CP: {flow_m3s: 0.006, head_m: 5.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      cold: {elevation: 1 m}
      hot: {elevation: 1 m}
    junctions: {o: 0 m, s: 0 m, r: 0 m, co: 0 m}
    equipment:
      o-s: {from: o, to: s, loss: 2 m, at_flow: 5 L/s}
      m1: {from: s, to: r, loss: 10 m, design_flow: 2 L/s}
      m2: {from: s, to: r, loss: 20 m, design_flow: 3 L/s}
      r-hot: {from: r, to: hot, loss: 2 m, at_flow: 5 L/s}
      chiller: {from: co, to: cold, loss: 5 m, design_flow: 6 L/s}
    pumps:
      P: {from: cold, to: o}
      CP: {from: hot, to: co}
dosing-into-suction:
  expect:
    P: {flow_m3s: 0.00505, head_m: 32.0}
    D: {flow_m3s: 5.0e-05, head_m: 11.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 2 m}
      chem: {elevation: 0 m}
    junctions: {i: 0 m, o: 0 m, d: 0 m}
    outlets:
      x: {elevation: 10 m, flow: 5.05 L/s, min_pressure: 20 mH2O}
    equipment:
      t-i: {from: t, to: i, loss: 1 m, at_flow: 5 L/s}
      o-x: {from: o, to: x, loss: 3 m, at_flow: 5.05 L/s}
      d-i: {from: d, to: i, loss: 10 m, at_flow: 0.05 L/s}
    pumps:
      P: {from: i, to: o}
      D: {from: chem, to: d, design_flow: 0.05 L/s}
told-less-than-draws:
  expect:
    P: {flow_m3s: 0.005, head_m: 38.0}
  file:
    fluid: {density: 1000 kg/m3}
    tanks:
      t: {elevation: 0 m}
    junctions: {o: 0 m}
    outlets:
      x: {elevation: 20 m, flow: 5 L/s, min_pressure: 15 mH2O}
    equipment:
      o-x: {from: o, to: x, loss: 3 m, at_flow: 5 L/s}
    pumps:
      P: {from: t, to: o, design_flow: 3 L/s}
mixing-valve-runaway:
  expect:
    primary: {flow_m3s: 0.002, head_m: 3.01}
    zone: {flow_m3s: 0.003, head_m: 7.99}
  file:
    tanks:
      B: {pressure: 2 bar}
    junctions: {o: 0 m, A: 0 m, mix: 0 m, flow: 0 m, back: 0 m}
    equipment:
      boiler: {from: o, to: A, loss: 3 m, design_flow: 2 L/s}
      header: {from: A, to: B, loss: 0.04 m, at_flow: 2 L/s}
      portA: {from: A, to: mix, loss: 2 m, design_flow: 1 L/s}
      portB: {from: back, to: mix, loss: 1 m, design_flow: 2 L/s}
      coil1: {from: flow, to: back, loss: 5 m, design_flow: 1.5 L/s}
      coil2: {from: flow, to: back, loss: 5 m, design_flow: 1.5 L/s}
      return: {from: back, to: B, loss: 1 m, at_flow: 1 L/s}
    pumps:
      primary: {from: B, to: o}
      zone: {from: mix, to: flow}
zone-pumps-on-return:
  expect:
    Z1: {flow_m3s: 0.002, head_m: 5.0}
    Z2: {flow_m3s: 0.002, head_m: 14.0}
  file:
    tanks:
      B: {pressure: 2 bar}
    junctions: {A: 0 m, r1: 0 m, r2: 0 m}
    equipment:
      boiler: {from: B, to: A, loss: 2 m, at_flow: 4 L/s}
      rad1: {from: A, to: r1, loss: 3 m, design_flow: 1 L/s}
      rad2: {from: A, to: r1, loss: 3 m, design_flow: 1 L/s}
      ahu1: {from: A, to: r2, loss: 12 m, design_flow: 1 L/s}
      ahu2: {from: A, to: r2, loss: 12 m, design_flow: 1 L/s}
    pumps:
      Z1: {from: r1, to: B}
      Z2: {from: r2, to: B}
secondary-on-return:
  expect:
    primary: {flow_m3s: 0.004, head_m: 3.0}
    secondary: {flow_m3s: 0.004, head_m: 12.0}
  file:
    tanks:
      B: {pressure: 2 bar}
    junctions: {o: 0 m, A: 0 m, r: 0 m}
    equipment:
      boiler: {from: o, to: A, loss: 3 m, at_flow: 4 L/s}
      header: {from: A, to: B, loss: 0.1 m, at_flow: 4 L/s}
      coil1: {from: A, to: r, loss: 12 m, design_flow: 2 L/s}
      coil2: {from: A, to: r, loss: 12 m, design_flow: 2 L/s}
    pumps:
      primary: {from: B, to: o, design_flow: 4 L/s}
      secondary: {from: r, to: B}
told-booster-takes-all:
  expect:
    booster: {flow_m3s: 0.005, head_m: 34.0}
    transfer: {flow_m3s: 0.002, head_m: 33.0}
  file:
    fluid: {temperature: 4 degC}
    tanks:
      sump: {elevation: 0 m}
      roof: {elevation: 60 m}
    junctions: {a: 0 m, b: 15 m}
    outlets:
      taps: {elevation: 15 m, flow: 3 L/s, min_pressure: 15 mH2O}
    equipment:
      riser: {from: a, to: taps, loss: 4 m, at_flow: 5 L/s}
      upper: {from: b, to: roof, loss: 3 m, at_flow: 2 L/s}
    pumps:
      booster: {from: sump, to: a, design_flow: 5 L/s}
      transfer: {from: taps, to: b, design_flow: 2 L/s}
bleed-refused:
  expect:
    PP: {flow_m3s: 0.012, head_m: 6.004}
    SP: {flow_m3s: 0.01, head_m: 8.996}
  file:
    tanks:
      vessel: {pressure: 2 bar}
    junctions: {B: 0 m, o: 0 m, A: 0 m, s: 0 m}
    outlets:
      bleed: {flow: 0.01 L/s}
    equipment:
      feed: {from: vessel, to: B, loss: 0.1 m, at_flow: 1 L/s}
      chiller1: {from: o, to: A, loss: 6 m, design_flow: 6 L/s}
      chiller2: {from: o, to: A, loss: 6 m, design_flow: 6 L/s}
      decoupler: {from: A, to: B, loss: 0.1 m, at_flow: 10 L/s}
      coil: {from: s, to: B, loss: 9 m, design_flow: 10 L/s}
      drain: {from: A, to: bleed, loss: 1 m, at_flow: 0.01 L/s}
    pumps:
      PP: {from: B, to: o}
      SP: {from: A, to: s}
low-fill-pressure:
  expect:
    P: {flow_m3s: 0.005, head_m: 8.0}
  file:
    fluid: {temperature: 4 degC}
    tanks:
      vessel: {pressure: 20 mH2O}
    junctions:
      o: 0 m
      s: 18 m
      top: {elevation: 18 m, min_pressure: 5 mH2O}
    equipment:
      up: {from: o, to: s, loss: 2 m, at_flow: 5 L/s}
      coil: {from: s, to: top, loss: 4 m, design_flow: 5 L/s}
      down: {from: top, to: vessel, loss: 2 m, at_flow: 5 L/s}
    pumps:
      P: {from: vessel, to: o}
vented-crest:
  expect:
    P: {flow_m3s: 0.005, head_m: 10.0}
  file:
    tanks:
      sump: {elevation: 0 m}
      outfall: {elevation: 2 m}
    junctions:
      o: 0 m
      crest: {elevation: 8 m, min_pressure: 0 bar}
    equipment:
      up: {from: o, to: crest, loss: 2 m, at_flow: 5 L/s}
      down: {from: crest, to: outfall, loss: 1 m, at_flow: 5 L/s}
    pumps:
      P: {from: sump, to: o, design_flow: 5 L/s}
