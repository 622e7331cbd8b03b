#include "textflag.h"

#define LANE(lane, word) \
	MULA word, R5, lane, lane \
	MOVW lane@>19, word       \
	MUL  word, R4, lane

// R0 to R3 are the lanes, and R4 and R5 the primes. R6 walks the stripes, and R7 counts them down.
TEXT ·mix(SB), NOSPLIT, $0-24
	MOVW    lanes+0(FP), R6
	MOVM.IA (R6), [R0-R3]
	MOVW    stripes_base+4(FP), R6
	MOVW    stripes_len+8(FP), R7
	MOVW    p1+16(FP), R4
	MOVW    p2+20(FP), R5
	CMP     $0, R7
	BEQ     done

stripe:
	MOVM.IA.W (R6), [R8, R9, R11, R12]
	LANE(R0, R8)
	LANE(R1, R9)
	LANE(R2, R11)
	LANE(R3, R12)
	SUB.S     $1, R7
	BNE       stripe

done:
	MOVW    lanes+0(FP), R6
	MOVM.IA [R0-R3], (R6)
	RET
