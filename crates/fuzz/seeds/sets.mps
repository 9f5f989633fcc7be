*SENSE:Maximize
ROWS
 N c
LAZYCONS
 L r
COLUMNS
 S1 s 'MARKER' 'SOSORG'
 x c 1 r 1 $ c
 y c 1
 s 'MARKER' 'SOSEND'
 z r 1
BOUNDS
 LO b z 1
 SC b z 3
SOS
 S2 t
 x 1
 y:2
 t z 3
ENDATA
