#include "textflag.h"
#include "go_asm.h"

// R10 is the goroutine and is never touched. R11 is the assembler's scratch
// register, so no instruction here has a constant that would need it.

// d = x.half * w.low + w, then R8 += d.high squared. Arguments are register numbers.
#define SQUARE(w)     WORD $(0xe10880e0 | (w<<8) | w)
#define TERM_LOW(x, w)  WORD $(0xe1000080 | (w<<16) | (w<<12) | (w<<8) | x); SQUARE(w)
#define TERM_HIGH(x, w) WORD $(0xe10000a0 | (w<<16) | (w<<12) | (w<<8) | x); SQUARE(w)

// The features stay in R0 to R6. R7 walks a Gaussian, R8 is its distance, and R14 holds what is
// left of a word of a set. The frame holds first, the number of the word's first Gaussian,
// the ranking, a mask that is all ones once the guesses are done, and the Gaussian's number.
TEXT ·rank(SB), NOSPLIT, $32-28
	MOVW    first+8(FP), R0
	MVN     $31, R1
	MVN     $255, R2
	MOVW    R2, R3
	MOVW    R2, R4
	MOVW    R2, R5
	MOVW    $0, R6
	MOVM.IB [R0-R6], (R13)
	MOVW    x+4(FP), R7
	MOVM.IA (R7), [R0-R6]

word:
	MOVW    8(R13), R8
	ADD     $32, R8
	MOVW    28(R13), R12
	MOVW    list_len+20(FP), R9
	CMP     R9<<5, R8
	BNE     load
	MVN.S   R12, R12
	BEQ     ranked
	MOVW    R12, 28(R13)
	MOVW    $0, R8

load:
	MOVW    R8, 8(R13)
	MOVW    guesses+12(FP), R7
	MOVW    R8>>3(R7), R14
	CMP     $0, R12
	BEQ     next
	MOVW    list_base+16(FP), R7
	MOVW    R8>>3(R7), R7
	BIC     R14, R7, R14

next:
	CMP       $0, R14
	BEQ       word
	CLZ       R14, R9
	MOVW      $0x80000000, R7
	BIC       R7>>R9, R14
	MOVM.IB   (R13), [R7, R8]
	ADD       R8, R9
	MOVW      R9, 32(R13)
	RSB       R9<<3, R9, R9
	ADD       R9<<3, R7
	MOVM.IA.W (R7), [R8, R9, R11, R12]
	TERM_LOW(0, 9)
	TERM_HIGH(0, 11)
	TERM_LOW(1, 12)
	MOVM.IA.W (R7), [R9, R11, R12]
	TERM_HIGH(1, 9)
	TERM_LOW(2, 11)
	TERM_HIGH(2, 12)
	MOVW      24(R13), R9
	CMP       R9, R8
	BHS       next
	MOVM.IA.W (R7), [R9, R11, R12]
	TERM_LOW(3, 9)
	TERM_HIGH(3, 11)
	TERM_LOW(4, 12)
	MOVW      24(R13), R9
	CMP       R9, R8
	BHS       next
	MOVM.IA   (R7), [R7, R9, R11, R12]
	TERM_HIGH(4, 7)
	TERM_LOW(5, 9)
	TERM_HIGH(5, 11)
	TERM_LOW(6, 12)
	MOVW      24(R13), R9
	CMP       R9, R8
	BHS       next

	// Insert from the worst end. The key may lose to the last one on its low byte.
	MOVW    32(R13), R7
	BIC     $255, R8
	ORR     R7, R8, R12
	CMP     R9, R12
	BHS     next
	ADD     $12, R13, R7
	MOVM.IA (R7), [R8, R9, R11]
	CMP     R11, R12
	MOVW.HI R12, 24(R13)
	BHI     next
	CMP     R9, R12
	MOVW.HI R12, 20(R13)
	MOVW.HI R11, 24(R13)
	BHI     next
	MOVM.IB [R8, R9, R11], (R7)
	CMP     R8, R12
	MOVW.LO R12, 12(R13)
	MOVW.HI R12, 16(R13)
	B       next

ranked:
	ADD     $12, R13, R7
	MOVM.IA (R7), [R0-R3]
	MOVW    top+0(FP), R7
	MOVM.IA [R0-R3], (R7)
	RET

// EMIT adds its senone's cost to one state, or goes to mix with the senone in R11.
#define EMIT(total, tag, offset, skip) \
	CMP     $const_dead, total \
	BGE     skip               \
	MOVW    tag>>16, tag       \
	ADD     tag<<3, R3, tag    \
	MOVHU   offset(tag), R11   \
	MOVW    R11<<2(R4), tag    \
	CMP     $0, tag            \
	BEQ     mix                \
	ADD     tag, total         \
	CMP     R2, total          \
	MOVW.LT total, R2

// MIX adds one stream's base-2 cost to R14. R0 walks the mixers, R1 is the
// senone's column, and R2 the levels of its half of a byte.
#define MIX \
	MOVM.IA.W (R0), [R3-R9, R12] \
	MOVBU     R3<<0(R1), R3      \
	MOVBU     R4<<0(R1), R4      \
	MOVBU     R5<<0(R1), R5      \
	MOVBU     R6<<0(R1), R6      \
	MOVW      R3<<2(R2), R3      \
	MOVW      R4<<2(R2), R4      \
	MOVW      R5<<2(R2), R5      \
	MOVW      R6<<2(R2), R6      \
	MUL       R3, R7, R11        \
	MULA      R4, R8, R11, R11   \
	MULA      R5, R9, R11, R11   \
	MULA      R6, R12, R11, R11  \
	CLZ       R11, R3            \
	MOVW      R11<<R3, R11       \
	ADD       R3<<8, R14         \
	SUB       R11>>23, R14

// R0 walks the HMMs up to R1. R2 is the best total, R3 the models and R4 the senones' costs.
// The frame holds those five while a senone is mixed, then its address in R4 and its
// base cost, then the senones, the books, the weights and the levels.
TEXT ·emit(SB), NOSPLIT, $44-28
	MOVW    s+0(FP), R12
	MOVW    scorer_senones(R12), R5
	MOVW    scorer_books(R12), R6
	MOVW    scorer_weights(R12), R7
	ADD     $scorer_levels, R12, R8
	ADD     $32, R13, R9
	MOVM.IA [R5-R8], (R9)
	MOVW    scorer_hmms(R12), R3
	MOVW    scorer_costs(R12), R4
	MOVW    hmms_base+4(FP), R0
	MOVW    hmms_len+8(FP), R1
	ADD     R1<<5, R0, R1
	MOVW    best+16(FP), R2
	MOVW    (R2), R2
	MOVW    $0, R9
	CMP     R1, R0
	BEQ     stop

visit:
	MOVM.IA (R0), [R5-R9, R12]
	EMIT(R5, R8, 0, second)

second:
	EMIT(R6, R9, 2, third)

third:
	EMIT(R7, R12, 4, store)

store:
	MOVM.IA [R5-R7], (R0)
	ADD     $hmm__size, R0
	CMP     R1, R0
	BNE     visit
	MOVW    $0, R9

stop:
	MOVW best+16(FP), R5
	MOVW R2, (R5)
	MOVW hmms_base+4(FP), R5
	SUB  R5, R0
	MOVW R0>>5, R0
	MOVW R0, done+20(FP)
	MOVW R9, wanted+24(FP)
	RET

mix:
	ADD     $32, R13, R9
	MOVM.IA (R9), [R5-R8]
	ADD     R11<<3, R5
	MOVHU   (R5), R9
	MOVW    $book__size, R12
	MULA    R9, R12, R6, R6
	MOVW.P  book_mixers(R6), R12
	CMP     $0, R12
	BEQ     stop
	MOVHU   2(R5), R9
	ADD     R9, R12
	ADD     R11<<2, R4, R11
	MOVM.IB [R0-R4, R11, R12], (R13)
	MOVW    R6, R0
	MOVW    4(R5), R5
	ADD     R5>>1, R7, R1
	AND     $1, R5
	ADD     R5<<10, R8, R2
	MOVW    $const_mixOffset, R14
	MIX
	MIX
	MIX
	MOVW    $const_ln2, R5
	MUL     R14, R5, R6
	MOVM.IB (R13), [R0-R4, R11, R12]
	ADD     R6>>8, R12
	MOVW    R12, (R11)
	B       visit

// R0 reads the HMMs and R1 writes them; R14 counts those kept. R2 is the limit.
// An HMM's costs are in R4 to R6 and its tags in R7 to R9. The frame holds the end of the HMMs and the next exit.
TEXT ·advance(SB), NOSPLIT, $8-40
	MOVW hmms_base+0(FP), R0
	MOVW hmms_len+4(FP), R3
	ADD  R3<<5, R0, R3
	MOVW R3, 4(R13)
	MOVW exits_base+16(FP), R3
	MOVW R3, 8(R13)
	MOVW R0, R1
	MOVW limit+28(FP), R2
	MOVW $0, R14
	B    more

move:
	MOVM.IA.W (R0), [R4-R9, R11, R12]
	CMP       R2, R6
	BGT       shift
	MOVW      8(R13), R3
	MOVM.IA.W [R6, R9, R11, R12], (R3)
	MOVW      R3, 8(R13)

shift:
	CMP       R6, R5
	MOVW.LT   R5, R6
	MOVW.LT   R8, R9
	CMP       R5, R4
	MOVW.LT   R4, R5
	MOVW.LT   R7, R8
	CMP       R2, R4
	MOVW.GT   $const_dead, R4
	MOVW      slots+12(FP), R3
	ADD       R12>>15, R3
	CMP       R2, R6
	MOVW.GT   $const_dead, R6
	CMP       R2, R5
	MOVW.GT   $const_dead, R5
	CMP.GT    R2, R6
	BGT       drop
	MOVM.IA.W [R4-R9, R11, R12], (R1)
	ADD       $1, R14
	MOVH      R14, (R3)

more:
	MOVW 4(R13), R3
	CMP  R3, R0
	BNE  move
	MOVW R14, kept+32(FP)
	MOVW 8(R13), R3
	MOVW exits_base+16(FP), R4
	SUB  R4, R3
	MOVW R3>>4, R3
	MOVW R3, left+36(FP)
	RET

drop:
	// The low half of the dead cost is zero.
	MOVH R5, (R3)
	B    more
