# How the state derives its volume standards. Weights run from the oldest quarter to the newest.
standard_setting:
  source: Part II, Encounter Data Quality Volume Approaches
  assumption: >-
    The two-quarter formula prints a sum and calls it an average, so it is divided by two. With an
    even number of plans the median is the mean of the middle two. Standards have three decimals.
  methods:
    - populations: [CFC, EXTENSION]
      measures: [volume.behavioral_health, volume.emergency, volume.inpatient, volume.pharmacy,
                 volume.primary_specialist]
      weights: [0.1, 0.2, 0.3, 0.4]
      factor: 0.8
    - populations: [CFC, EXTENSION]
      measures: [volume.dme]
      weights: [0.1, 0.2, 0.3, 0.4]
      factor: 0.7
    - populations: [CFC, EXTENSION]
      measures: [volume.dental, volume.vision]
      weights: [0.5, 0.5]
      factor: 0.7
    - populations: [ABD_20_UNDER, ABD_21_OVER]
      measures: [volume.dme, volume.emergency, volume.inpatient, volume.pharmacy,
                 volume.primary_specialist]
      weights: [0.1, 0.2, 0.3, 0.4]
      factor: 0.7
    - populations: [ABD_20_UNDER, ABD_21_OVER]
      measures: [volume.behavioral_health]
      weights: [0.1, 0.2, 0.3, 0.4]
      factor: 0.4
    - populations: [ABD_20_UNDER, ABD_21_OVER]
      measures: [volume.dental, volume.vision]
      weights: [0.5, 0.5]
      factor: 0.6
