package bnb_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/problem"
)

func ExampleSolve() {
	in := &problem.Instance{
		Tasks: []problem.Task{{Name: "api"}, {Name: "billing"}, {Name: "search"}},
		Performers: []problem.Performer{
			{Name: "north", Tasks: []int{0, 1, 2}, Capacity: new(1)},
			{Name: "south", Tasks: []int{1, 2}},
			{Name: "east", Tasks: []int{2}},
		},
	}
	result, err := bnb.Solve(context.Background(), in, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, *result.Objective)
	for _, member := range result.Team {
		fmt.Println(member.Performer, member.Tasks)
	}
	// Output:
	// optimal 2
	// north [api]
	// south [billing search]
}

// The context sets the time limit. Here the progress callback also ends the search, once a team is good enough.
func ExampleSolve_progress() {
	in, _ := problem.Shape{Performers: 400, Tasks: 800, MinCapacity: 20, MaxCapacity: 40}.Matrix(0.03)
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()
	result, _ := bnb.Solve(ctx, in, bnb.Options{Progress: func(p bnb.Progress) {
		if p.Objective <= 80 {
			stop()
		}
	}})
	fmt.Println(result.Status, result.StopReason)
	// Output: feasible interrupted
}
