# Van der Pol's oscillator. At mu = 1 its limit cycle has the period 6.66329 and the amplitude 2.00862.
problem: custom
model: equations
name: Van der Pol's cycle
equations:
  x'': mu*(1 - x^2)*x' - x
constants: {mu: 1}
orbit: {state: {x: 2}, period: 6.5}
