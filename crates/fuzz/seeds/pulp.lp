\* p *\
Maximize
OBJ: 2 bin + t:1 + y
Subject To
0_r: bin + y <= 4
Bounds
 1 <= y <= 3
Generals
bin
Semi-continuous
y
SOS
S2:: 
 bin: 1
 t:1: 2
 y: 3
End
