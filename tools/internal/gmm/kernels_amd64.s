#include "textflag.h"
#include "go_asm.h"

// Each routine follows its twin in kernels.go, and needs at least one block.

#define DIM(d, x) \
	VMULPS (32+64*d)(SI), x, Y14; \
	VSUBPS (64+64*d)(SI), Y14, Y14; \
	VMULPS Y14, Y14, Y14; \
	VSUBPS Y14, Y13, Y13

// func densitiesAVX2(out []lanes, blocks []block, x *Vector) float32
TEXT ·densitiesAVX2(SB), NOSPLIT, $0-60
	MOVQ out_base+0(FP), DI
	MOVQ blocks_base+24(FP), SI
	MOVQ blocks_len+32(FP), CX
	MOVQ x+48(FP), AX
	VBROADCASTSS 0(AX), Y0
	VBROADCASTSS 4(AX), Y1
	VBROADCASTSS 8(AX), Y2
	VBROADCASTSS 12(AX), Y3
	VBROADCASTSS 16(AX), Y4
	VBROADCASTSS 20(AX), Y5
	VBROADCASTSS 24(AX), Y6
	VBROADCASTSS 28(AX), Y7
	VBROADCASTSS 32(AX), Y8
	VBROADCASTSS 36(AX), Y9
	VBROADCASTSS 40(AX), Y10
	VBROADCASTSS 44(AX), Y11
	VBROADCASTSS 48(AX), Y12
	MOVL $0xff7fffff, AX // the most negative float
	VMOVD AX, X15
	VBROADCASTSS X15, Y15

score:
	VMOVUPS (SI), Y13
	DIM(0, Y0)
	DIM(1, Y1)
	DIM(2, Y2)
	DIM(3, Y3)
	DIM(4, Y4)
	DIM(5, Y5)
	DIM(6, Y6)
	DIM(7, Y7)
	DIM(8, Y8)
	DIM(9, Y9)
	DIM(10, Y10)
	DIM(11, Y11)
	DIM(12, Y12)
	VMOVUPS Y13, (DI)
	VMAXPS Y13, Y15, Y15
	ADDQ $block__size, SI
	ADDQ $32, DI
	DECQ CX
	JNZ score

	// Spread the greatest score over all lanes of Y15.
	VPERM2F128 $1, Y15, Y15, Y0
	VMAXPS Y0, Y15, Y15
	VPERMILPS $0x4e, Y15, Y0
	VMAXPS Y0, Y15, Y15
	VPERMILPS $0xb1, Y15, Y0
	VMAXPS Y0, Y15, Y15
	VMOVSS X15, ret+56(FP)

	MOVQ $const_minExponent, AX
	VMOVD AX, X7
	VPBROADCASTD X7, Y7
	VCVTDQ2PS Y7, Y7
	VBROADCASTSS ·exp2Series+0(SB), Y8
	VBROADCASTSS ·exp2Series+4(SB), Y9
	VBROADCASTSS ·exp2Series+8(SB), Y10
	VBROADCASTSS ·exp2Series+12(SB), Y11
	MOVQ out_base+0(FP), DI
	MOVQ blocks_len+32(FP), CX

power:
	VMOVUPS (DI), Y0
	VSUBPS Y15, Y0, Y0
	VMAXPS Y7, Y0, Y0
	VROUNDPS $1, Y0, Y1 // down
	VSUBPS Y1, Y0, Y0
	VMULPS Y8, Y0, Y2
	VADDPS Y9, Y2, Y2
	VMULPS Y0, Y2, Y2
	VADDPS Y10, Y2, Y2
	VMULPS Y0, Y2, Y2
	VADDPS Y11, Y2, Y2
	VCVTPS2DQ Y1, Y1
	VPSLLD $23, Y1, Y1
	VPADDD Y1, Y2, Y2
	VMOVUPS Y2, (DI)
	ADDQ $32, DI
	DECQ CX
	JNZ power
	VZEROUPPER
	RET

// func dotAVX2(a, b []lanes) float32
TEXT ·dotAVX2(SB), NOSPLIT, $0-52
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	VXORPS Y0, Y0, Y0

next:
	VMOVUPS (SI), Y1
	VMULPS (DI), Y1, Y1
	VADDPS Y1, Y0, Y0
	ADDQ $32, SI
	ADDQ $32, DI
	DECQ CX
	JNZ next
	VEXTRACTF128 $1, Y0, X1
	VADDPS X1, X0, X0
	VHADDPS X0, X0, X0
	VHADDPS X0, X0, X0
	VMOVSS X0, ret+48(FP)
	VZEROUPPER
	RET

// func aboveAVX2(masks []uint8, a, b []lanes, threshold float32)
TEXT ·aboveAVX2(SB), NOSPLIT, $0-76
	MOVQ masks_base+0(FP), BX
	MOVQ a_base+24(FP), SI
	MOVQ a_len+32(FP), CX
	MOVQ b_base+48(FP), DI
	VBROADCASTSS threshold+72(FP), Y0

next:
	VMOVUPS (SI), Y1
	VMULPS (DI), Y1, Y1
	VCMPPS $14, Y0, Y1, Y1 // greater than
	VMOVMSKPS Y1, AX
	MOVB AX, (BX)
	INCQ BX
	ADDQ $32, SI
	ADDQ $32, DI
	DECQ CX
	JNZ next
	VZEROUPPER
	RET

#define FOUR(offset) \
	VMULPD offset(SI), Y0, Y1; \
	VADDPD offset(DI), Y1, Y1; \
	VMOVUPD Y1, offset(DI)

// func addScaledAVX2(dst, src *Moments, k float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	VBROADCASTSD k+16(FP), Y0
	FOUR(0)
	FOUR(32)
	FOUR(64)
	FOUR(96)
	FOUR(128)
	FOUR(160)
	FOUR(192)
	VZEROUPPER
	RET
