Model status
Optimal

# Primal solution values
Feasible
Objective 48150
Objective_bound 48150
MIP_rel_gap 0
# Columns -33 sparse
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
b_1_2_cw 1 84
b_1_3_cw 1 85
b_2_3_cw 1 88
b_3_1_cw 1 90
b_3_4_cw 2 92
b_2_1_ccw 1 96
b_3_1_ccw 1 97
b_3_2_ccw 1 100
b_1_3_ccw 1 102
b_4_3_ccw 2 104
g_cw_1_3_1 1 109
v_cw_5 1 112
v_cw_14 1 118
u0_cw_5_0 1 120
u0_cw_14_0 1 124
u1_cw_5_1 1 126
u1_cw_14_0 1 130
p_cw_1_1_3 1 132
p_cw_3_3_1 2 144
obj_const_e5c86edd783a 1 155
