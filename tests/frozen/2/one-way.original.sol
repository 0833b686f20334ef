Model status
Optimal

# Primal solution values
Feasible
Objective 5.6
Objective_bound 5.6
MIP_rel_gap 0
# Columns -35 sparse
b_1_2 1 0
b_1_3 1 1
b_2_1 1 3
b_3_4 2 8
b_4_2 1 10
t_1_2_1_2 3 12
t_1_3_1_3 2 25
t_2_1_2_1 1 51
t_2_4_1_3 1 73
t_2_4_2_1 1 75
t_2_4_3_4 1 80
t_3_4_3_4 5 116
t_4_1_2_1 2 123
t_4_1_4_2 2 130
t_4_2_4_2 1 142
b_1_2_cw1 1 156
b_1_3_cw1 1 164
b_1_3_cw2 1 166
b_2_1_cw2 1 182
b_2_1_cw3 1 184
b_2_1_cw4 1 186
b_3_4_cw3 2 224
b_4_2_cw1 1 236
b_4_2_cw4 1 242
c_1_2_cw1_3 1 254
c_1_3_cw1_1 1 276
c_1_3_cw2_1 1 282
c_2_1_cw2_3 1 332
c_2_1_cw3_3 1 338
c_2_1_cw4_3 1 344
c_3_4_cw3_1 1 456
c_3_4_cw3_2 1 457
c_4_2_cw1_2 1 493
c_4_2_cw4_2 1 511
obj_const_1a30fc7066fd 1 540
