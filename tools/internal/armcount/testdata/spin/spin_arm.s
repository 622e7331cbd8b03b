#include "textflag.h"

TEXT ·spin(SB), NOSPLIT|NOFRAME, $0-0
	MOVW $(1<<22), R0

turn:
	SUB.S $1, R0
	BNE   turn
	RET
