#include "textflag.h"
#include "go_asm.h"

// Go's assembler has no spelling for these. Arguments are register numbers.
#define SMULWB(d, m, s)    WORD $(0xe12000a0 | (d<<16) | (s<<8) | m)
#define SMULWT(d, m, s)    WORD $(0xe12000e0 | (d<<16) | (s<<8) | m)
#define SMLAWB(d, m, s, n) WORD $(0xe1200080 | (d<<16) | (n<<12) | (s<<8) | m)
#define SMULL(lo, hi, m)   WORD $(0xe0c00090 | (hi<<16) | (lo<<12) | (m<<8) | m)
#define SMLAL(lo, hi, m)   WORD $(0xe0e00090 | (hi<<16) | (lo<<12) | (m<<8) | m)

// The tables of int16 are read two at a time. They lead Tables, which is word-aligned.

TEXT ·applyWindow(SB), NOSPLIT, $0-16
	MOVW data+0(FP), R0
	MOVW samples+4(FP), R1
	MOVW taper+8(FP), R2
	MOVW reversed+12(FP), R3
	MOVW $(const_WindowLength/2), R4

pair:
	MOVM.IA.W (R1), [R5, R6]
	MOVW.P    4(R2), R7
	MOVBU.P   1(R3), R8
	SMULWB(5, 5, 7)
	SMULWT(6, 6, 7)
	ADD       R8<<3, R0, R8
	MOVM.IA   [R5, R6], (R8)
	SUB.S     $1, R4
	BNE       pair
	RET

// R0 data, R1 the end of data, R2 half in bytes, R3 k in bytes, R4 the twiddle,
// R5 and R6 the two operands' addresses, R14 the twiddle step in bytes.
TEXT ·transform(SB), NOSPLIT, $4-8
	MOVW data+0(FP), R0
	ADD  $(8*const_points), R0, R1
	MOVW $8, R2
	MOVW $(4*const_points/8), R14

pass:
	MOVW $0, R3

factor:
	MOVW twiddle+4(FP), R4
	MULA R3, R14, R4, R5
	MOVW (R5), R4
	ADD  R3, R0, R5

butterfly:
	ADD     R2, R5, R6
	MOVM.IA (R6), [R7, R8]
	SMULWB(11, 7, 4)
	SMULWT(12, 7, 4)
	SMULWT(9, 8, 4)
	SMLAWB(12, 8, 4, 12)
	SUB     R9, R11
	MOVM.IA (R5), [R7, R8]
	ADD     R7->1, R11, R7
	ADD     R8->1, R12, R8
	MOVM.IA [R7, R8], (R5)
	SUB     R11<<1, R7
	SUB     R12<<1, R8
	MOVM.IA [R7, R8], (R6)
	ADD     R2, R6, R5
	CMP     R1, R5
	BLO     butterfly

	ADD  $8, R3
	CMP  R2, R3
	BLO  factor
	MOVW R14>>1, R14
	MOVW R2<<1, R2
	CMP  $(8*const_points), R2
	BLO  pass
	RET

// R0 and R3 walk power from both ends, as R1 and R4 walk data. R2 walks twiddle.
TEXT ·powerSpectrum(SB), NOSPLIT, $4-12
	MOVW power+0(FP), R0
	MOVW data+4(FP), R1
	MOVW twiddle+8(FP), R2
	ADD  $(8*const_points), R0, R3
	ADD  $(8*const_points), R1, R4
	ADD  $8, R0
	ADD  $8, R1

bin:
	MOVM.IA.W (R1), [R5, R6]
	MOVM.DB.W (R4), [R7, R8]
	MOVW.W    4(R2), R14
	ADD       R8, R6, R9
	SUB       R5, R7, R11
	ADD       R7, R5
	SUB       R8, R6
	SMULWB(7, 9, 14)
	SMULWT(12, 11, 14)
	SUB       R12, R7
	SMULWT(8, 9, 14)
	SMLAWB(8, 11, 14, 8)
	ADD       R5->1, R7, R9
	ADD       R6->1, R8, R14
	SMULL(11, 12, 9)
	SMLAL(11, 12, 14)
	MOVM.IA.W [R11, R12], (R0)
	RSB       R5->1, R7, R9
	RSB       R6->1, R8, R14
	SMULL(11, 12, 9)
	SMLAL(11, 12, 14)
	MOVM.DB.W [R11, R12], (R3)
	CMP       R4, R1
	BLO       bin
	RET
