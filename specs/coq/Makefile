# Compiles the proofs. `make proofs`, at the top of the repository, first installs the tools and
# translates the kernel into Generated/. After that, one file is `make -C specs/coq Lists/Join.vo`.

# Seconds for one command, so that a proof that a change has broken fails and does not search on.
PATIENCE := 300
LIBRARY := -Q . Mandelcert
SOURCES := $(sort $(wildcard *.v */*.v) Generated/Definitions.v Generated/Verdicts.v)

.PHONY: all clean
all: $(SOURCES:.v=.vo)

%.vo: %.v
	timeout 900 coqc -q -noglob -set 'Default Timeout=$(PATIENCE)' $(LIBRARY) $<

# The proofs need the definitions in Statement.v, which needs the proofs. So they use copies, and Coq
# checks in Statement.v that the two agree. An unchanged copy keeps its date.
REPLACE = if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
VERDICTS := /^(\*\* \*\* The kernel/
THEOREMS := /^(\*\* \*\* The theorems/

Generated/Definitions.v: Statement.v
	@sed '$(VERDICTS),$$d' $< >$@.new; $(REPLACE)

Generated/Verdicts.v: Statement.v
	@sed -n -e '1i From Mandelcert Require Export Generated.Definitions.' \
		-e '1,/^Arguments/p; $(THEOREMS)q; $(VERDICTS),$$p' $< >$@.new; $(REPLACE)

.depend: $(SOURCES)
	@coqdep $(LIBRARY) $^ >$@

clean:
	rm -rf Generated .depend .*.cache *.vo* */*.vo* .*.aux */.*.aux

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
