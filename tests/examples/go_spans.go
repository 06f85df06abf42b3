// Compares the trees that `go --tree FILE...` prints with those of Go's own parser. Every statement and
// compound expression of that must have a node with its span and a rule that suits it.
package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strconv"
	"strings"
)

type node struct {
	rule       string
	start, end int
}

// The rules that can stand for n. `--tree` prints the innermost rule of a chain.
func rules(n ast.Node) string {
	switch n := n.(type) {
	case *ast.BinaryExpr:
		return "Expression TypeElem"
	case *ast.UnaryExpr:
		return "UnaryExpr UnderlyingType"
	case *ast.StarExpr:
		return "UnaryExpr PointerType EmbeddedField"
	case *ast.CallExpr:
		switch n.Fun.(type) {
		case *ast.Ident, *ast.SelectorExpr, *ast.FuncLit, *ast.CallExpr:
			return "PrimaryExpr"
		}
		return "PrimaryExpr Conversion"
	case *ast.SelectorExpr:
		return "PrimaryExpr QualifiedIdent MethodExpr"
	case *ast.IndexExpr, *ast.IndexListExpr:
		return "PrimaryExpr Operand Type LiteralType EmbeddedField"
	case *ast.SliceExpr:
		return "PrimaryExpr"
	case *ast.CompositeLit:
		return "CompositeLit LiteralValue"
	case *ast.FuncLit:
		return "FunctionLit"
	case *ast.KeyValueExpr:
		return "KeyedElement"
	case *ast.AssignStmt:
		return "Assignment ShortVarDecl RecvStmt TypeSwitchGuard"
	case *ast.GenDecl:
		return "ImportDecl ConstDecl TypeDecl VarDecl"
	case *ast.FuncDecl:
		return "FunctionDecl MethodDecl"
	case *ast.BranchStmt:
		return "BreakStmt ContinueStmt GotoStmt FallthroughStmt"
	case *ast.ForStmt, *ast.RangeStmt:
		return "ForStmt"
	case *ast.SwitchStmt:
		return "ExprSwitchStmt"
	case *ast.IfStmt, *ast.TypeSwitchStmt, *ast.SelectStmt, *ast.ReturnStmt, *ast.GoStmt, *ast.DeferStmt,
		*ast.SendStmt, *ast.IncDecStmt, *ast.MapType, *ast.StructType, *ast.InterfaceType:
		return strings.TrimPrefix(fmt.Sprintf("%T", n), "*ast.")
	}
	return ""
}

func isType(n ast.Node) bool {
	switch n.(type) {
	case *ast.SelectorExpr, *ast.StarExpr, *ast.MapType:
		return true
	}
	return false
}

// The number of differences in one file.
func compare(path string, ours map[node]bool) (wrong int) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	methods := map[int]int{}
	for n := range ours {
		if n.rule == "MethodExpr" {
			methods[n.end] = n.start
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		if rules(n) == "" {
			return true
		}
		// The only file of a set starts at the position 1.
		start, end := int(n.Pos())-1, int(n.End())-1
		// The specification lets `[]a.B` be a method of `[]a`, where Go's parser always sees a type.
		if first, found := methods[end]; found && isType(n) && first <= start {
			return false
		}
		for _, rule := range strings.Fields(rules(n)) {
			if ours[node{rule, start, end}] {
				return true
			}
		}
		fmt.Fprintf(os.Stderr, "%s: no node for %T %d..%d\n", path, n, start, end)
		wrong++
		return false
	})
	return wrong
}

func main() {
	path, ours, compared, wrong := "", map[node]bool{}, 0, 0
	finish := func() {
		if path != "" {
			compared, wrong = compared+1, wrong+compare(path, ours)
		}
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		if line := lines.Text(); strings.HasPrefix(line, "# ") {
			finish()
			path, ours = line[2:], map[node]bool{}
		} else {
			fields := strings.Fields(line)
			first, last, _ := strings.Cut(fields[2], "..")
			start, _ := strconv.Atoi(first)
			end, _ := strconv.Atoi(last)
			ours[node{fields[1], start, end}] = true
		}
	}
	finish()
	fmt.Println(compared)
	if wrong > 0 {
		os.Exit(1)
	}
}
