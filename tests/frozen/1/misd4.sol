Model status
Optimal

# Primal solution values
Feasible
Objective 8.6
Objective_bound 8.6
MIP_rel_gap 0
# Columns -48 sparse
b_1_2 1 0
b_1_3 1 1
b_1_4 1 2
b_2_1 1 3
b_2_3 1 4
b_3_1 1 6
b_3_4 1 8
b_4_1 1 9
b_4_3 1 11
t_1_2_1_2 2 12
t_1_3_1_3 16 25
t_1_4_1_4 10 38
t_2_1_2_1 12 51
t_2_3_2_3 14 64
t_3_1_3_1 10 90
t_3_2_1_2 3 96
t_3_2_3_1 3 102
t_3_4_1_4 3 110
t_3_4_3_1 3 114
t_3_4_3_4 16 116
t_4_1_4_1 11 129
t_4_2_1_2 1 132
t_4_2_4_1 1 141
t_4_3_4_3 11 155
b_1_2_cw 1 156
b_2_1_cw 1 159
b_3_1_cw 1 162
b_3_4_cw 1 164
b_4_3_cw 1 167
b_4_1_ccw 1 170
b_1_3_ccw 1 174
b_2_3_ccw 1 175
b_1_4_ccw 1 177
v_cw_3 1 180
v_cw_5 1 181
v_cw_12 1 186
v_ccw_5 1 189
v_ccw_6 1 190
v_ccw_9 1 191
u0_cw_3_0 1 196
u0_cw_5_0 1 197
u0_ccw_5_0 1 203
u0_ccw_6_0 1 205
u1_cw_5_0 1 208
u1_cw_12_0 1 212
u1_ccw_5_0 1 214
u1_ccw_9_0 1 216
obj_const_f75a48281e8f 1 220
