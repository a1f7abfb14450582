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
COPIES := Generated/Definitions.v Generated/Verdicts.v
VERDICTS := /^(\*\* \*\* The kernel/
THEOREMS := /^(\*\* \*\* The theorems/

$(COPIES): Generated/copied ;
Generated/copied: Statement.v
	@sed '$(VERDICTS),$$d' $< >Generated/Definitions.v.new
	@sed -n -e '1i From Mandelcert Require Export Generated.Definitions.' \
		-e '1,/^Arguments/p; $(THEOREMS)q; $(VERDICTS),$$p' $< >Generated/Verdicts.v.new
	@for f in $(COPIES); do if cmp -s $$f.new $$f; then rm $$f.new; else mv $$f.new $$f; fi; done
	@touch $@

# Compiling Extract.v writes kernel.ml.
Program/modelcheck: Program/Extract.vo Program/big.ml Program/modelcheck.ml
	cd Program && ocamlfind ocamlopt -package zarith,unix -linkpkg \
		-w -a big.ml kernel.mli kernel.ml modelcheck.ml -o modelcheck

.depend: $(SOURCES)
	@coqdep $(LIBRARY) $^ >$@

clean:
	rm -rf Generated .depend .*.cache *.vo* */*.vo* .*.aux */.*.aux
	rm -f Program/kernel.* Program/*.cm? Program/*.o Program/modelcheck

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
