Model status
Optimal

# Primal solution values
Feasible
Objective 8.6
Objective_bound 8.6
MIP_rel_gap 0
# Columns -37 sparse
b_1_2 1 0
b_1_3 1 1
b_1_4 1 2
b_2_1 1 3
b_2_3 1 4
b_3_1 1 6
b_3_4 1 8
b_4_1 1 9
b_4_3 1 11
r_3_2 3 19
r_3_4 3 20
r_4_2 1 22
f_3_3_1 6 43
f_3_1_2 3 45
f_3_1_4 3 48
f_4_4_1 1 53
f_4_1_2 1 54
b_1_3_cw 1 61
b_1_4_cw 1 62
b_3_1_cw 1 66
b_4_1_cw 1 69
b_2_1_ccw 1 72
b_1_2_ccw 1 75
b_2_3_ccw 1 79
b_4_3_ccw 1 80
b_3_4_ccw 1 83
w_cw_1_1_3 1 85
w_cw_1_1_4 1 86
w_cw_1_3_1 1 90
w_cw_1_4_1 1 92
w_ccw_1_1_2 1 100
w_ccw_1_2_1 1 103
w_ccw_2_2_3 1 109
w_ccw_2_3_2 1 111
w_ccw_3_3_4 1 114
w_ccw_3_4_3 1 115
obj_const_b6183eb84822 1 116
