# The benchmark bicycle of Meijaard, Papadopoulos, Ruina and Schwab (2007). q1 is the lean and q2 the steer.
# It balances itself between the weave speed, 4.29238 m/s, and the capsize speed, 6.02426 m/s.
problem: custom
model: matrices
name: Benchmark bicycle
mass: [[80.81722, 2.31941332208709], [2.31941332208709, 0.29784188199686]]
damping:
  v: [[0, 33.86641391492494], [-0.85035641456978, 1.68540397397560]]
stiffness:
  g: [[-80.95, -2.59951685249872], [-2.59951685249872, -0.80329488458618]]
  v^2: [[0, 76.59734589573222], [0, 2.65431523794604]]
constants: {v: 5 m/s, g: 9.81 m/s^2}
