//go:build !purego

#include "textflag.h"

// UPDATE adds Y0 times the CX cells at SI to those at DI, and leaves their squared length in X1.
// CX is a positive multiple of 8.
#define UPDATE \
	VXORPD       Y1, Y1, Y1;           \
	VXORPD       Y2, Y2, Y2;           \
	XORQ         AX, AX;               \
cells:                                 \
	VMOVUPD      (DI)(AX*8), Y3;       \
	VMOVUPD      32(DI)(AX*8), Y4;     \
	VFMADD231PD  (SI)(AX*8), Y0, Y3;   \
	VFMADD231PD  32(SI)(AX*8), Y0, Y4; \
	VMOVUPD      Y3, (DI)(AX*8);       \
	VMOVUPD      Y4, 32(DI)(AX*8);     \
	VFMADD231PD  Y3, Y3, Y1;           \
	VFMADD231PD  Y4, Y4, Y2;           \
	ADDQ         $8, AX;               \
	CMPQ         AX, CX;               \
	JLT          cells;                \
	VADDPD       Y2, Y1, Y1;           \
	VEXTRACTF128 $1, Y1, X2;           \
	VADDPD       X2, X1, X1;           \
	VHADDPD      X1, X1, X1

// STEP512 updates the eight cells at AX, and adds their squares to a sum.
#define STEP512(squares) \
	VMOVUPD     (DI)(AX*8), Z3;     \
	VFMADD231PD (SI)(AX*8), Z0, Z3; \
	VMOVUPD     Z3, (DI)(AX*8);     \
	VFMADD231PD Z3, Z3, squares;    \
	ADDQ        $8, AX;             \
	CMPQ        AX, CX

// UPDATE512 is UPDATE with the factor in Z0. Two sums take turns, so that their additions overlap.
#define UPDATE512 \
	VXORPD        Y1, Y1, Y1; \
	VXORPD        Y2, Y2, Y2; \
	XORQ          AX, AX;     \
cells:                        \
	STEP512(Z1);              \
	JGE           sum;        \
	STEP512(Z2);              \
	JLT           cells;      \
sum:                          \
	VADDPD        Z2, Z1, Z1; \
	VEXTRACTF64X4 $1, Z1, Y2; \
	VADDPD        Y2, Y1, Y1; \
	VEXTRACTF128  $1, Y1, X2; \
	VADDPD        X2, X1, X1; \
	VHADDPD       X1, X1, X1

// ELIMINATE runs an update over the rows whose factor is not 0. The shift drops the sign, so that -0 is 0.
#define ELIMINATE(update, factor) \
	MOVQ         cells_base+0(FP), DI;     \
	MOVQ         stride+24(FP), R8;        \
	MOVQ         pivotRow_base+32(FP), SI; \
	MOVQ         pivotRow_len+40(FP), CX;  \
	MOVQ         factors_base+56(FP), R9;  \
	MOVQ         factors_len+64(FP), R10;  \
	MOVQ         norms_base+80(FP), R11;   \
	XORQ         BX, BX;                   \
	JMP          test;                     \
row:                                       \
	MOVQ         (R9)(BX*8), DX;           \
	SHLQ         $1, DX;                   \
	JZ           next;                     \
	VBROADCASTSD (R9)(BX*8), factor;       \
	update;                                \
	VMOVSD       X1, (R11)(BX*8);          \
next:                                      \
	LEAQ         (DI)(R8*8), DI;           \
	INCQ         BX;                       \
test:                                      \
	CMPQ         BX, R10;                  \
	JLT          row;                      \
	VZEROUPPER

// func addScaledAVX2(row, source []float64, factor float64) float64
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-64
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), CX
	MOVQ         source_base+24(FP), SI
	VBROADCASTSD factor+48(FP), Y0
	UPDATE
	VMOVSD       X1, ret+56(FP)
	VZEROUPPER
	RET

// func eliminateAVX2(cells []float64, stride int, pivotRow, factors, norms []float64)
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-104
	ELIMINATE(UPDATE, Y0)
	RET

// func eliminateAVX512(cells []float64, stride int, pivotRow, factors, norms []float64)
TEXT ·eliminateAVX512(SB), NOSPLIT, $0-104
	ELIMINATE(UPDATE512, Z0)
	RET
