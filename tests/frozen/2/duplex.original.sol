Model status
Optimal

# Primal solution values
Feasible
Objective 48150
Objective_bound 48150
MIP_rel_gap 0
# Columns -46 sparse
b_1_2 1 0
b_1_3 2 1
b_2_1 1 3
b_2_3 1 4
b_3_1 2 6
b_3_2 1 7
b_3_4 2 8
b_4_3 2 11
t_1_2_1_2 1 12
t_1_3_1_3 2 25
t_2_4_2_3 1 64
t_2_4_3_4 1 68
t_3_4_3_4 5 80
b_1_2_cw1 1 84
b_1_3_cw1 1 92
b_1_3_ccw1 1 93
b_1_3_cw2 1 94
b_1_3_ccw4 1 99
b_2_1_ccw2 1 111
b_2_3_cw2 1 118
b_3_1_ccw2 1 135
b_3_1_cw3 1 136
b_3_1_ccw3 1 137
b_3_1_cw4 1 138
b_3_2_ccw3 1 145
b_3_4_cw3 2 152
b_4_3_ccw4 2 179
c_1_2_cw1_3 1 182
c_1_3_cw1_2 1 205
c_1_3_ccw1_1 1 207
c_1_3_cw2_2 1 211
c_1_3_ccw4_1 1 225
c_2_1_ccw2_3 1 263
c_2_3_cw2_3 1 284
c_3_1_ccw2_1 1 333
c_3_1_cw3_3 1 338
c_3_1_ccw3_1 1 339
c_3_1_cw4_3 1 344
c_3_2_ccw3_3 1 365
c_3_4_cw3_1 1 384
c_3_4_cw3_2 1 385
c_4_3_ccw4_2 1 466
c_4_3_ccw4_3 1 467
p_cw_1_1_3 1 469
p_cw_3_3_1 2 481
obj_const_fe2199722fd9 1 492
