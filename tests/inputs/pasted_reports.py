"""One made-up body, as each program lays it out. The tensor is [[20, -1, 2], [-1, 26, -1.5], [2, -1.5, 10]] kg m^2."""

SOLIDWORKS = """Mass properties of bus
     Configuration: Default
     Coordinate system: -- default --

Density = 0.00 grams per cubic millimeter

Mass = 100000.00 grams

Center of mass: ( millimeters )
\tX = 0.00
\tY = 0.00
\tZ = 500.00

Principal axes of inertia and principal moments of inertia: ( grams * square millimeters )
Taken at the center of mass.
\t Ix = (-0.18,  0.08,  0.98)   \tPx = 9510000000.00
\t Iy = ( 0.96,  0.24,  0.16)   \tPy = 20090000000.00
\t Iz = (-0.22,  0.97, -0.12)   \tPz = 26400000000.00

Moments of inertia: ( grams * square millimeters )
Taken at the center of mass and aligned with the output coordinate system. (Using positive tensor notation.)
\tLxx = 20000000000.00\tLxy = 1000000000.00\tLxz = -2000000000.00
\tLyx = 1000000000.00\tLyy = 26000000000.00\tLyz = 1500000000.00
\tLzx = -2000000000.00\tLzy = 1500000000.00\tLzz = 10000000000.00

Moments of inertia: ( grams * square millimeters )
Taken at the output coordinate system. (Using positive tensor notation.)
\tIxx = 45000000000.00\tIxy = 1000000000.00\tIxz = -2000000000.00
\tIyx = 1000000000.00\tIyy = 51000000000.00\tIyz = 1500000000.00
\tIzx = -2000000000.00\tIzy = 1500000000.00\tIzz = 10000000000.00

One or more components have overridden mass properties:
"""
INVENTOR = """Physical Properties for bus
General Properties:
\tMaterial:\t{Generic}
\tDensity:\t1.000 g/cm^3
\tMass:\t100.000 kg (Relative Error = 0.000000%)
Center of Gravity:
\tX:\t0.000 mm (Relative Error = 0.000000%)
\tY:\t0.000 mm (Relative Error = 0.000000%)
\tZ:\t500.000 mm (Relative Error = 0.000000%)
Mass Moments of Inertia with respect to Center of Gravity(Calculated using negative integral)
\tIxx\t\t20000000.000 kg mm^2 (Relative Error = 0.000000%)
\tIyx Iyy\t\t-1000000.000 kg mm^2 (Relative Error = 0.000000%)\t26000000.000 kg mm^2 (Relative Error = 0.000000%)
\tIzx Izy Izz\t2000000.000 kg mm^2\t-1500000.000 kg mm^2\t10000000.000 kg mm^2 (Relative Error = 0.000000%)
Mass Moments of Inertia with respect to Global(Calculated using negative integral)
\tIxx\t\t45000000.000 kg mm^2
\tIyx Iyy\t\t-1000000.000 kg mm^2\t51000000.000 kg mm^2
\tIzx Izy Izz\t2000000.000 kg mm^2\t-1500000.000 kg mm^2\t10000000.000 kg mm^2
Principal Moments of Inertia with respect to Center of Gravity
\tI1:\t20090000.000 kg mm^2
\tI2:\t26400000.000 kg mm^2
\tI3:\t9510000.000 kg mm^2
"""
FUSION = """3U_bus v1

Mass\t1.000E+05 g
World X,Y,Z\t0.00 mm, 0.00 mm, 0.00 mm
Center of Mass\t0.00 mm, 0.00 mm, 500.00 mm

Moment of Inertia at Center of Mass   (g mm^2)
\tIxx = 2.000E+10
\tIxy = -1.000E+09
\tIxz = 2.000E+09
\tIyx = -1.000E+09
\tIyy = 2.600E+10
\tIyz = -1.500E+09
\tIzx = 2.000E+09
\tIzy = -1.500E+09
\tIzz = 1.000E+10

Moment of Inertia at Origin   (g mm^2)
\tIxx = 4.500E+10
\tIyy = 5.100E+10
\tIzz = 1.000E+10
"""
CREO = """VOLUME =  1.0000000e+08  MM^3
MASS =  1.0000000e-01 TONNE

CENTER OF GRAVITY with respect to _BUS coordinate frame:
X   Y   Z     0.0000000e+00  0.0000000e+00  5.0000000e+02  MM

INERTIA with respect to _BUS coordinate frame:  (TONNE * MM^2)

INERTIA TENSOR:
Ixx Ixy Ixz  4.5000000e+04 -1.0000000e+03  2.0000000e+03
Iyx Iyy Iyz -1.0000000e+03  5.1000000e+04 -1.5000000e+03
Izx Izy Izz  2.0000000e+03 -1.5000000e+03  1.0000000e+04

INERTIA at CENTER OF GRAVITY with respect to _BUS coordinate frame:  (TONNE * MM^2)

INERTIA TENSOR:
Ixx Ixy Ixz  2.0000000e+04 -1.0000000e+03  2.0000000e+03
Iyx Iyy Iyz -1.0000000e+03  2.6000000e+04 -1.5000000e+03
Izx Izy Izz  2.0000000e+03 -1.5000000e+03  1.0000000e+04

PRINCIPAL MOMENTS OF INERTIA:  (TONNE * MM^2)
I1  I2  I3   9.5100000e+03  2.0090000e+04  2.6400000e+04

ROTATION MATRIX from _BUS orientation to PRINCIPAL AXES:
      -0.18000        0.96000       -0.22000

ROTATION ANGLES from _BUS orientation to PRINCIPAL AXES (degrees):
angles about x  y  z  12.000  -13.000  -100.000
---------------------------------------------
"""
NX = """Measurement Mass Properties
Information Units   kg - mm
Mass                = 100.000000000
Center of Mass
Xcbar, Ycbar, Zcbar = 0.000000000, 0.000000000, 500.000000000
Moments of Inertia (WCS)
Ix, Iy, Iz          = 45000000.0, 51000000.0, 10000000.0
Moments of Inertia (Centroidal)
Ixc, Iyc, Izc       = 20000000.0, 26000000.0, 10000000.0
Moments of Inertia (Spherical)
I                   = 28000000.0
Products of Inertia (WCS)
Iyz, Ixz, Ixy       = -1500000.0, 2000000.0, -1000000.0
Products of Inertia (Centroidal)
Iyzc, Ixzc, Ixyc    = -1500000.0, 2000000.0, -1000000.0
Principal Moments
I1, I2, I3          = 26400000.0, 20090000.0, 9510000.0
"""
CATIA = """Inertia Matrix / O
IoxO 45kgxm2  IoyO 51kgxm2  IozO 10kgxm2
Inertia Matrix / G
IoxG 20kgxm2  IoyG 26kgxm2  IozG 10kgxm2
IxyG -1kgxm2  IxzG 2kgxm2  IyzG -1.5kgxm2
"""
ONSHAPE = """Mass 100 kg
Center of mass X 0 cm Y 0 cm Z 50 cm
Mass moments of inertia (kg cm²)
Lxx 2e+5 Lxy -1e+4 Lxz 2e+4
Lyx -1e+4 Lyy 2.6e+5 Lyz -1.5e+4
Lzx 2e+4 Lzy -1.5e+4 Lzz 1e+5
"""
CCSDS = """INERTIA_START
COMMENT Spacecraft parameters
INERTIA_REF_FRAME = SC_BODY_1
IXX       = 20.0 [kg*m**2]
IYY       = 26.0 [kg*m**2]
IZZ       = 10.0 [kg*m**2]
IXY       = 1.0 [kg*m**2]
IXZ       = -2.0  [kg*m**2]
IYZ       = 1.5 [kg*m**2]
INERTIA_STOP
"""
FORMS = {
    "solidworks": SOLIDWORKS,
    "solidworks, with more": SOLIDWORKS.replace("Density", "* Includes one or more hidden bodies.\nDensity")
    + "\t608 bearing<1><Default>\n",
    "inventor": INVENTOR,
    "fusion": FUSION,
    "creo": CREO,
    "nx": NX,
    "catia": CATIA,
    "onshape": ONSHAPE,
    "ccsds": CCSDS,
    "ccsds 1": "I11 = 20 [kg*m**2]\nI22 = 26 [kg*m**2]\nI33 = 10 [kg*m**2]\nI12 = -1\nI13 = 2\nI23 = -1.5",
    "ccsds xml": "\n".join(
        f'<I{name} units="kg*m**2">{value}</I{name}>'
        for name, value in {"XX": 20, "YY": 26, "ZZ": 10, "XY": 1, "XZ": -2, "YZ": 1.5}.items()
    ),
    "urdf": '<inertia ixx="20" ixy="-1" ixz="2" iyy="26" iyz="-1.5" izz="10"/>',
    "urdf inertial": """<inertial>
  <origin xyz="0 0 0.5" rpy="0 0 0"/>
  <mass value="100"/>
  <inertia
    ixx="20" ixy="-1" ixz="2"
    iyy="26" iyz="-1.5" izz="10" />
</inertial>""",
    "urdf link": """<link name="bus"><visual><origin rpy="0 1.57 0"/></visual>
  <inertial><inertia ixx="20" ixy="-1" ixz="2" iyy="26" iyz="-1.5" izz="10"/></inertial></link>""",
    "mjcf": '<inertial pos="0 0 0.5" mass="100" fullinertia="20 26 10 -1 2 -1.5"/>',
    "markdown": "| Term | Value |\n|---|---|\n| Ixx | 20 |\n| Iyy | 26 |\n| Izz | 10 |\n"
    "| Ixy | -1 |\n| Ixz | 2 |\n| Iyz | -1.5 |",
    "commented": "Ixx = 20 % was 25\nIyy = 26\nIzz = 1·10^1\n% Ixy = 3 g mm^2\nIxy = -1\nIxz = 2\nIyz = -1.5",
    "axes out of order": "\tZ\tX\tY\nZ\t10\t2\t-1.5\nX\t2\t20\t-1\nY\t-1.5\t-1\t26",
    "products by P": "Ixx = 20 Iyy = 26 Izz = 10 Pxy = 1 Pxz = -2 Pyz = 1.5",
    "matlab live": "J = 3×3\n    20  -1  2\n    -1  26  -1.5\n    2  -1.5  10",
    "semicolons": "20;-1;2\n-1;26;-1.5\n2;-1.5;10",
    "sdf": "<inertia><ixx>20</ixx><ixy>-1</ixy><ixz>2</ixz><iyy>26</iyy><iyz>-1.5</iyz><izz>10</izz></inertia>",
    "mapping": "{Ixx: 20 kg-m2, IYY: 26, i_zz: 10, Ixy: -1, Izx: 2, Iyz: -1.5}",
    "assignments": "Ixx = 20; Iyy = 26; Izz = 10;\nIxy = -1; Ixz = 2; Iyz = -1.5;",
    "header row": "Ixx\tIyy\tIzz\tIxy\tIxz\tIyz\n20\t26\t10\t-1\t2\t-1.5",
    "matlab": "[20 -1 2; -1 26 -1.5; 2 -1.5 10]",
    "matlab commas": "[20, -1, 2; -1, 26, -1.5; 2, -1.5, 10]",
    "matlab tight": "[20,-1,2;-1,26,-1.5;2,-1.5,10]",
    "matlab script": "J = [20000 -1000 2000; ...\n     -1000 26000 -1500; ...\n     2000 -1500 10000]*1e-3; % kg m^2",
    "matlab unit": "[2e5 -1e4 2e4; -1e4 2.6e5 -1.5e4; 2e4 -1.5e4 1e5] kg cm^2",
    "matlab print": "ans =\n\n   1.0e+01 *\n\n    2.0000   -0.1000    0.2000\n   -0.1000    2.6000   -0.1500\n"
    "    0.2000   -0.1500    1.0000",
    "numpy print": "[[20.  -1.   2. ]\n [-1.  26.  -1.5]\n [ 2.  -1.5 10. ]]",
    "numpy repr": "array([[20. , -1. ,  2. ],\n       [-1. , 26. , -1.5],\n       [ 2. , -1.5, 10. ]], dtype=float32)",
    "numpy code": "np.array([[20, -1, 2], [-1, 26, -1.5], [2, -1.5, 10]])",
    "spaced rows": "[[20 -1 2], [-1 26 -1.5], [2 -1.5 10]]",
    "c": "{{20, -1, 2}, {-1, 26, -1.5}, {2, -1.5, 10}}",
    "latex": r"\begin{bmatrix} 20 & −1 & 2 \\ −1 & 26 & −1.5 \\ 2 & −1.5 & 10 \end{bmatrix}",
    "spreadsheet": "20\t-1\t2\n-1\t26\t-1.5\n2\t-1.5\t10",
    "labelled cells": "Inertia (kg m²)\n\tX\tY\tZ\nX\t20\t-1\t2\nY\t-1\t26\t-1.5\nZ\t2\t-1.5\t10",
    "csv": "20,-1,2\n-1,26,-1.5\n2,-1.5,10",
    "nine": "20 -1 2 -1 26 -1.5 2 -1.5 10",
    "nine in a list": "[20, -1, 2, -1, 26, -1.5, 2, -1.5, 10]",
}
