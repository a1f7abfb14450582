# Compiles the proofs. `make proofs`, at the top of the repository, first installs the tools and
# translates the kernel. A single file is `make -C specs/coq Analysis/Point.vo`.

LIBRARY := -Q . Mandelcert
SOURCES := $(sort $(wildcard *.v */*.v) Generated/Definitions.v)

.PHONY: all clean
all: $(SOURCES:.v=.vo)

%.vo: %.v
	timeout 900 coqc -q -noglob $(LIBRARY) $<

# The proofs need the definitions that open Statement.v, which needs the proofs. So they use a copy,
# and Coq checks in Statement.v that the two agree. An unchanged copy keeps its date.
Generated/Definitions.v: Statement.v
	@mkdir -p Generated
	@sed '/^(\*\* \*\* The theorems/,$$d' $< >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

.depend: $(SOURCES)
	@coqdep $(LIBRARY) $^ >$@

clean:
	rm -rf Generated .depend .*.cache *.vo* */*.vo* .*.aux */.*.aux

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
