# Mathieu's equation, as for an ion in a Paul trap. At a = 0 the ion is lost above q = 0.908046.
# The Ince-Strutt chart: stabcalc sweep mathieu.yaml --vary constants.q=0:5:200 --vary constants.a=-3:10:200
problem: custom
model: equations
name: Mathieu's equation
equations:
  x'': -(a - 2*q*cos(2*t))*x
constants: {a: 0, q: 0.7}
period: pi
