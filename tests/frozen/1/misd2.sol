Model status
Optimal

# Primal solution values
Feasible
Objective 8.6
Objective_bound 8.6
MIP_rel_gap 0
# Columns -40 sparse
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
b_4_1_cw 1 165
b_1_3_ccw 1 174
b_2_3_ccw 1 175
b_4_3_ccw 1 176
b_1_4_ccw 1 177
v_cw_3 1 180
v_cw_5 1 181
v_cw_15 1 190
v_ccw_5 1 192
v_ccw_6 1 193
v_ccw_13 1 199
obj_const_6c080a597d08 1 202
