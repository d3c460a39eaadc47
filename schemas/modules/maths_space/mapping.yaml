# ISO/TS 10303-1091, clause 5.1
ae:
- entity: Maths_space
  aimelt: maths_space
  source: ISO 10303-50
sc: []
