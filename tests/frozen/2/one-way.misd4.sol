Model status
Optimal

# Primal solution values
Feasible
Objective 5.6
Objective_bound 5.6
MIP_rel_gap 0
# Columns -28 sparse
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
b_1_2_cw 1 156
b_1_3_cw 1 157
b_2_1_cw 1 159
b_3_4_cw 2 164
b_4_2_cw 1 166
g_cw_4_3_4 1 180
g_cw_4_2_3 1 182
v_cw_3 1 183
v_cw_5 1 184
u0_cw_3_0 1 199
u0_cw_5_0 1 200
u1_cw_5_1 1 212
obj_const_5e5c629bf80e 1 223
