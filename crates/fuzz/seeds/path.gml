graph [
 node [ id 0 label "a" weight 2 ]
 node [ id 1 label "&#252;" weight 1 ]
 edge [ source 0 target 1 ]
]
