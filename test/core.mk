# Builds the programs that test the packing core without a server, under the
# sanitizers: build/unit/test_NAME and build/fuzz/fuzz_NAME.

CORE := $(sort $(shell find src/packing -name '*.c'))
UNIT_SOURCES = $(CORE) $(filter-out test/unit/test_%,$(wildcard test/unit/*.c))
FUZZ_SOURCES = $(UNIT_SOURCES) $(filter-out test/fuzz/fuzz_%,$(wildcard test/fuzz/*.c))

FLAGS = -std=gnu11 -O1 -g -ffp-contract=off -fno-omit-frame-pointer -Wall -Wextra -Isrc -Itest/unit \
	-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
LIBS = -lglpk -lm -pthread

build/unit/objects/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c $< -o $@

# The inputs are seeds, which tracing comparisons cannot help to guess; it took half the time.
build/fuzz/objects/%.o: %.c
	@mkdir -p $(@D)
	clang $(FLAGS) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp -MMD -MP -c $< -o $@

build/unit/test_%: build/unit/objects/test/unit/test_%.o $(UNIT_SOURCES:%.c=build/unit/objects/%.o)
	$(CC) $(FLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

build/fuzz/fuzz_%: build/fuzz/objects/test/fuzz/fuzz_%.o $(FUZZ_SOURCES:%.c=build/fuzz/objects/%.o)
	clang $(FLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(LIBS) -o $@

.SECONDARY:
-include $(shell find build/unit build/fuzz -name '*.d' 2>/dev/null)
