Model status
Optimal

# Primal solution values
Feasible
Objective 48150
Objective_bound 48150
MIP_rel_gap 0
# Columns -35 sparse
b_1_2 1 0
b_1_3 2 1
b_2_1 1 3
b_2_3 1 4
b_2_4 1 5
b_3_1 2 6
b_3_2 1 7
b_3_4 1 8
b_4_2 1 10
b_4_3 1 11
r_3_4 1 20
f_3_3_2 1 46
f_3_2_4 1 49
b_1_2_cw 1 60
b_1_3_cw 1 61
b_2_3_cw 1 64
b_3_1_cw 1 66
b_3_4_cw 1 68
b_4_2_cw 1 70
b_2_1_ccw 1 72
b_3_1_ccw 1 73
b_3_2_ccw 1 76
b_1_3_ccw 1 78
b_4_3_ccw 1 80
b_2_4_ccw 1 82
g_cw_1_4_1 1 84
g_cw_1_3_4 1 86
w_cw_1_1_3 1 88
w_cw_1_3_1 1 93
w_cw_2_2_3 1 96
w_cw_2_3_4 1 99
w_cw_2_4_2 1 100
p_cw_1_1_3 1 104
p_cw_3_3_1 2 116
obj_const_36f61d6a2a4f 1 127
