package folder_test

import (
	"context"
	"fmt"
	"os"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/certificate/folder"
	"github.com/muster/muster/problem"
)

// Solve an instance, and write a certificate of the result. [folder.Verify], or muster verify, then has VeriPB check it.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "proof")
	check(err)
	defer os.RemoveAll(dir)

	proof, err := folder.Open(dir)
	check(err)
	defer proof.Close()

	in := &problem.Instance{
		Tasks: []problem.Task{{Name: "api"}, {Name: "billing"}, {Name: "dns"}},
		Performers: []problem.Performer{
			{Name: "Amara", Tasks: []int{0, 1}},
			{Name: "Chen", Tasks: []int{1, 2}},
			{Name: "Hana", Tasks: []int{0, 2}},
		},
	}
	result, err := bnb.Solve(ctx, in, bnb.Options{})
	check(err)
	claim, _, err := proof.Write(ctx, in, result, folder.Options{})
	check(err)
	fmt.Println(claim)
	// Output: optimal, the least cost is 2
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
