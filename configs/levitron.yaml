# A magnetic top that floats above a ring magnet, with the figures of Simon, Heflinger and Ridgway (1997), Table I.
# They measured it to float from 114 to 254 rad/s. The linear equations give about 98 to 236 rad/s.
problem: custom
name: Levitron
coordinates: [x, y, z, a, b, psi]   # the centre, two tilts of the axis, and the turn about it
define:
  Bz: B0 + S*z + K*(z^2 - (x^2 + y^2)/2)
  Br: -S/2 - K*z                    # the radial field, over the radius
  along_axis: Br*(x*sin(b) - y*sin(a)*cos(b)) + Bz*cos(a)*cos(b)
kinetic: m/2*(x'^2 + y'^2 + z'^2) + A/2*(a'^2*cos(b)^2 + b'^2) + C/2*(psi' + a'*sin(b))^2
potential: m*g*z + mu*along_axis
cyclic: {psi: 150 rad/s}
constants: {m: 0.02135 kg, mu: 0.65, C: 2.20e-6, A: 1.32e-6, B0: 0.0136, S: -0.322, K: 1.12, g: 9.81}
