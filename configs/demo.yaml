# A synthetic estate. No building, reading, test or snow record here is real; data/generate.py makes them all.
name: Demo estate (synthetic data)
inputs:
  structures: ../data/structures.csv
  elements: ../data/elements.csv
  surveys: [../data/surveys/*.csv, ../data/grades.csv, ../data/tell_tales.csv]
  defects: ../data/defects.csv
  events: ../data/events.csv
reference_period: 50
beta_target: 3.3
required_life: 10
pooling: series
calibrations:
  rebound: {pairs: ../data/rebound_cores.csv, reading: rebound, measured: core_strength, variable: Rbw}
survey_plan: {budget: 12000, reading_cost: 30}
repair_plan: {budget: 80000, years: 30, discount: 0.03}
report:
  currency: EUR
  notes: [All the data in this report is synthetic.]

element_types:
  joint:
    model: platform_joint
    model_error: {tests: ../data/joint_tests.csv, observed: N_test, predicted: N_calc, group: laboratory}
    finer_method: {mean: 1.05, cov: 0.05}
    unit_cost: 4
    variables:
      Rbw: {reading_cost: 60}
      Rbp: {reading_cost: 60}
      tm: {reading_cost: 10}
    repairs:
      grout: {label: Grout the joint, cost: 5000, factor: 1.15}
      props: {label: Add steel props, cost: 14000, factor: 1.6}
      inject: {label: Inject the cracks, cost: 2000, restores: defects}
  slab:
    label: Floor slab, by its design code
    partial_factors: {gamma_m: 1.15, gamma_f: 1.25, gamma_c: 0.95, utilization: 0.85, cov_r: 0.08, cov_q: 0.14}
    corridor: {cov_r: [0.06, 0.12], cov_q: [0.10, 0.20]}
    unit_cost: 1500
    conditions:
      soffit: {label: State of the soffit, grades: [good, fair, poor, bad], deficient: poor, critical: bad}
    repairs:
      patch: {label: Patch the soffit, cost: 3000, restores: [soffit, defects]}
      strips: {label: Patch it and bond carbon strips, cost: 9000, factor: 1.3, restores: [soffit, defects]}
  roof_beam:
    model: steel_beam_snow
    unit_cost: 12
    variables:
      s: {maxima: {file: ../data/snow.csv, column: load, group: site}}
      W: {reading_cost: 20}
      fy: {reading_cost: 120}
    repairs:
      plate: {label: Weld on plates, cost: 4000, factor: 1.25}
      new_beam: {label: Replace the beam, cost: 11000, restores: all}
  cracked_wall:
    label: Cracked wall, with a tell-tale
    conditions:
      crack: {label: Width of the crack, unit: mm, worse: higher, deficient: 5, reading_cost: 10}
