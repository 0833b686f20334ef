Model status
Optimal

# Primal solution values
Feasible
Objective 5.6
Objective_bound 5.6
MIP_rel_gap 0
# Columns -25 sparse
b_1_2 1 0
b_1_3 1 1
b_2_1 1 3
b_3_4 2 8
b_4_2 1 10
r_2_4 1 17
r_4_1 2 21
f_2_2_1 1 33
f_2_1_3 1 36
f_2_3_4 1 41
f_4_2_1 2 51
f_4_4_2 2 56
b_1_2_cw 1 60
b_1_3_cw 1 61
b_2_1_cw 1 63
b_3_4_cw 2 68
b_4_2_cw 1 70
g_cw_4_3_4 1 84
g_cw_4_2_3 1 86
w_cw_1_1_2 1 87
w_cw_1_1_3 1 88
w_cw_1_2_1 1 90
w_cw_1_3_4 1 94
w_cw_1_4_1 1 95
obj_const_3cf6641e3925 1 119
