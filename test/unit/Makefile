# Builds each test of the kernels, under the address and undefined-behaviour sanitizers.
ROOT = ../..
OUT = $(ROOT)/build/unit
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
CFLAGS = -O1 -g -Wall -I$(ROOT)/include $(SANITIZE)

KERNELS = $(patsubst $(ROOT)/src/kernel/%.c,$(OUT)/%.o,$(wildcard $(ROOT)/src/kernel/*.c))
HEADERS = unit.h $(wildcard $(ROOT)/include/kernel/*.h)

all: $(patsubst %.c,$(OUT)/%.t,$(wildcard *.c))

$(OUT)/%.o: $(ROOT)/src/kernel/%.c $(HEADERS)
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) -c -o $@ $<

$(OUT)/%.t: %.c $(KERNELS) $(HEADERS)
	$(CC) $(CFLAGS) -o $@ $< $(KERNELS) -ldivsufsort -lm

.SECONDARY:
