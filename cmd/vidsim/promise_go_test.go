package main

import (
	"cmp"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// exportedNames has a line for all that another module can name or reach.
func exportedNames(t *testing.T) []string {
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.ImportPath}}\t{{.Export}}",
		"./sim/...", "./links/...", "./video/...", "./results/...", "./nodes/...", "./scenarios/...")
	list.Dir, list.Stderr = moduleRoot, t.Output()
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	compiled := map[string]string{}
	for line := range strings.Lines(string(output)) {
		if path, file, _ := strings.Cut(strings.TrimSpace(line), "\t"); !isInternal(path) {
			compiled[path] = file
		}
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var objects []types.Object
	for path := range compiled {
		p, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, p.Scope().Lookup(name))
			}
		}
	}
	return surfaceOf(objects)
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func surfaceOf(objects []types.Object) []string {
	s := surface{seen: map[*types.TypeName]bool{}, aliases: map[types.Type]string{}}
	for _, o := range objects {
		if name, isType := o.(*types.TypeName); isType && name.IsAlias() {
			if named, is := types.Unalias(o.Type()).(*types.Named); is && isInternal(named.Obj().Pkg().Path()) {
				s.aliases[named] = max(s.aliases[named], nameOf(o)) // the same one in any order
			}
		}
	}
	for _, o := range objects {
		s.addObject(o)
	}
	return s.lines
}

// A surface follows exported names to the types that they mention, even into internal packages.
type surface struct {
	lines []string
	seen  map[*types.TypeName]bool
	// aliases holds the public names of internal types.
	aliases map[types.Type]string
}

func nameOf(o types.Object) string {
	return strings.TrimPrefix(o.Pkg().Path(), module) + "." + o.Name()
}

func (s *surface) typeName(t *types.Named) string { return cmp.Or(s.aliases[t], nameOf(t.Obj())) }

func (s *surface) add(name, what string) { s.lines = append(s.lines, "go "+name+" "+what) }

func (s *surface) addObject(o types.Object) {
	switch o := o.(type) {
	case *types.TypeName:
		if spelt := s.spell(o.Type()); spelt != nameOf(o) && o.IsAlias() {
			s.add(nameOf(o), "= "+spelt)
		}
	case *types.Const:
		s.add(nameOf(o), "const "+s.spell(o.Type()))
	default:
		s.add(nameOf(o), s.spell(o.Type()))
	}
}

// usable is false for a method that needs an argument whose type no other module can name.
func (s *surface) usable(method types.Object) bool {
	for parameter := range method.Type().(*types.Signature).Params().Variables() {
		t := types.Unalias(parameter.Type())
		if pointer, is := t.(*types.Pointer); is {
			t = types.Unalias(pointer.Elem())
		}
		if named, is := t.(*types.Named); is && named.Obj().Pkg() != nil && isInternal(s.typeName(named)) {
			return false
		}
	}
	return method.Exported()
}

func (s *surface) addType(named *types.Named) {
	o := named.Obj()
	if s.seen[o] || o.Pkg() == nil || !strings.HasPrefix(o.Pkg().Path(), module) {
		return
	}
	s.seen[o] = true
	switch under := named.Underlying().(type) {
	case *types.Struct:
		s.add(s.typeName(named), "struct")
		s.addFields(s.typeName(named), under)
	default:
		s.add(s.typeName(named), s.spell(under))
	}
	for method := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		if s.usable(method.Obj()) {
			s.add(s.typeName(named)+"."+method.Obj().Name(), s.spell(method.Type()))
		}
	}
}

func (s *surface) addFields(holder string, fields *types.Struct) {
	for field := range fields.Fields() {
		if field.Exported() {
			s.add(holder+"."+field.Name(), s.spell(field.Type()))
		} else if inner, isStruct := field.Type().Underlying().(*types.Struct); isStruct && field.Embedded() {
			s.addFields(holder, inner)
		}
	}
}

// spell leaves out the names of parameters, which may change.
func (s *surface) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if s.addType(t.Origin()); t.Obj().Pkg() == nil {
			return t.Obj().Name()
		}
		var arguments string
		for argument := range t.TypeArgs().Types() {
			arguments += "[" + s.spell(argument) + "]"
		}
		return s.typeName(t) + arguments
	case *types.Pointer:
		return "*" + s.spell(t.Elem())
	case *types.Slice:
		return "[]" + s.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), s.spell(t.Elem()))
	case *types.Map:
		return "map[" + s.spell(t.Key()) + "]" + s.spell(t.Elem())
	case *types.Signature:
		return s.spellFunction(t)
	case *types.Interface:
		return s.spellInterface(t)
	default:
		return t.String()
	}
}

func (s *surface) spellFunction(f *types.Signature) string {
	list := func(tuple *types.Tuple) (spelt []string) {
		for v := range tuple.Variables() {
			spelt = append(spelt, s.spell(v.Type()))
		}
		return spelt
	}
	parameters := list(f.Params())
	if last := len(parameters) - 1; f.Variadic() {
		parameters[last] = strings.Replace(parameters[last], "[]", "...", 1)
	}
	return strings.TrimSpace("func(" + strings.Join(parameters, ", ") + ") " + strings.Join(list(f.Results()), ", "))
}

// spellInterface puts all methods on one line, since one more would break those who implement it.
func (s *surface) spellInterface(i *types.Interface) string {
	var methods []string
	for method := range i.Methods() {
		if s.usable(method) {
			methods = append(methods, method.Name()+strings.TrimPrefix(s.spell(method.Type()), "func"))
		}
	}
	return "interface{" + strings.Join(methods, "; ") + "}"
}
