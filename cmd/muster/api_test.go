package main

import (
	"cmp"
	"flag"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var addToAPI = flag.Bool("add-to-api", false, "add the new exported names to testdata/api.txt")

// testdata/api.txt lists the public API. No line of it may go away, and every exported name must be listed.
func TestThePublicAPIIsWhatWasPromised(t *testing.T) {
	const path = "testdata/api.txt"
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' || r == '\r' })
	now, aliases := publicAPI(t)
	has := func(lines []string, line string) bool {
		name, _, _ := strings.Cut(line, " ")
		return slices.ContainsFunc(lines, func(other string) bool {
			return strings.HasPrefix(other, name+" ") && resolve(other[len(name):], aliases) == resolve(line[len(name):], aliases)
		})
	}
	for _, line := range promised {
		if !has(now, line) {
			t.Errorf("gone or changed: %s", line)
		}
	}
	for _, line := range now {
		if !has(promised, line) {
			if promised = append(promised, line); !*addToAPI {
				t.Errorf("new, so unexport it or run this test with -add-to-api: %s", line)
			}
		}
	}
	if slices.Sort(promised); *addToAPI && os.WriteFile(path, []byte(strings.Join(promised, "\n")+"\n"), 0o666) != nil {
		t.Error("cannot write", path)
	}
}

var qualifiedName = regexp.MustCompile(`\w+\.\w+`)

// resolve replaces each alias in a type by the type that it stands for. A program cannot tell the two apart.
func resolve(text string, aliases map[string]string) string {
	return qualifiedName.ReplaceAllStringFunc(text, func(name string) string { return cmp.Or(aliases[name], name) })
}

// publicAPI has a line for each exported constant, variable, function, type, field and method. It also returns the type that
// each exported alias stands for.
func publicAPI(t *testing.T) (lines []string, aliases map[string]string) {
	aliases = map[string]string{}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
		if err != nil {
			return nil, err
		}
		return os.Open(strings.TrimSpace(string(file)))
	})
	for path := range listed(t) {
		if strings.Contains(path, "/internal") || within(path, "cmd") {
			continue
		}
		p, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			lines = append(lines, declarations(p.Name(), object)...)
			if named, isType := object.(*types.TypeName); isType && named.IsAlias() {
				aliases[p.Name()+"."+name] = typeText(types.Unalias(named.Type()))
			}
		}
	}
	return lines, aliases
}

func declarations(owner string, object types.Object) (lines []string) {
	if !object.Exported() {
		return nil
	}
	name, kind := owner+"."+object.Name(), typeText(object.Type())
	switch object := object.(type) {
	case *types.Const:
		kind += " = " + object.Val().String()
	case *types.TypeName:
		kind = "type " + typeText(object.Type().Underlying())
		if fields, isStruct := object.Type().Underlying().(*types.Struct); isStruct {
			kind = "struct"
			for field := range fields.Fields() {
				lines = append(lines, declarations(name, field)...)
			}
		}
		for method := range types.Unalias(object.Type()).(*types.Named).Methods() {
			lines = append(lines, declarations(name, method)...)
		}
	}
	return append(lines, name+" "+kind)
}

// typeText leaves out the names of parameters, on which no program relies.
func typeText(of types.Type) string {
	function, isFunction := of.(*types.Signature)
	if !isFunction {
		return types.TypeString(of, (*types.Package).Name)
	}
	text := "func"
	for _, list := range []*types.Tuple{function.Params(), function.Results()} {
		var kinds []string
		for v := range list.Variables() {
			kinds = append(kinds, typeText(v.Type()))
		}
		text += "(" + strings.Join(kinds, ", ") + ")"
	}
	if function.Variadic() {
		text += " variadic"
	}
	return text
}
