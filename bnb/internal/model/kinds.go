package model

import "slices"

// Kinds is a model in which each group of identical performers, a kind, is one variable. y[kind] = k means that the team has the
// kind's first k members. Hall's condition (see Model) holds unchanged for such a y.
type Kinds struct {
	*Model
	// Count is, by kind, the upper bound of y: the number of members, or for a stand-in the need of its task.
	Count   []int32
	Members Lists   // by kind: its performers, in rising order
	KindOf  []int32 // by performer: its kind
}

// Kinds groups the performers that have the same tasks, capacity and cost, and spend the same under every limit. A required
// performer is a kind of its own, and so is every performer if merge is false.
func (m *Model) Kinds(merge bool) *Kinds { return m.kinds(merge, func(int32) int32 { return 0 }) }

// KindsWithin is Kinds, but groups only performers of the same class.
func (m *Model) KindsWithin(class func(i int32) int32) *Kinds { return m.kinds(true, class) }

func (m *Model) kinds(merge bool, class func(i int32) int32) *Kinds {
	k := &Kinds{Model: m, KindOf: make([]int32, m.M())}
	var firsts []int32
	byHash := map[uint64]int32{}
	for i := range m.M() {
		kind := int32(len(firsts))
		if merge && !m.Required[i] {
			hash := m.hash(i) ^ uint64(class(i))<<32
			if twin, seen := byHash[hash]; !seen {
				byHash[hash] = kind
			} else if m.identical(firsts[twin], i) && class(firsts[twin]) == class(i) {
				kind = twin
			}
		}
		if k.KindOf[i] = kind; int(kind) == len(firsts) {
			firsts, k.Count = append(firsts, i), append(k.Count, 0)
		}
		k.Count[kind]++
	}
	each := NewLists(len(k.KindOf), len(k.KindOf))
	for _, kind := range k.KindOf {
		each.Items = append(each.Items, kind)
		each.Close()
	}
	if k.Members = each.Transpose(int32(len(firsts))); len(firsts) < len(k.KindOf) {
		k.Model = &Model{Cost: Pick(m.Cost, firsts), Capacity: Pick(m.Capacity, firsts), Required: Pick(m.Required, firsts), Need: m.Need, Share: m.Share, Tasks: NewLists(len(firsts), 0)}
		k.Terms = m.On(firsts, UpTo(m.N()))
		for _, i := range firsts {
			k.Tasks.Items = append(k.Tasks.Items, m.Tasks.Of(i)...)
			k.Tasks.Close()
		}
		k.Index()
	}
	return k
}

func (m *Model) hash(i int32) uint64 {
	const prime = 0x9e3779b97f4a7c15
	hash := uint64(m.Cost[i])*prime + uint64(m.Capacity[i])
	for _, j := range m.Tasks.Of(i) {
		hash = (hash^hash>>29)*prime + uint64(j)
	}
	return hash
}

func (m *Model) identical(a, b int32) bool {
	return m.Cost[a] == m.Cost[b] && m.Capacity[a] == m.Capacity[b] && slices.Equal(m.Tasks.Of(a), m.Tasks.Of(b)) &&
		m.SpendsNoMore(a, b) && m.SpendsNoMore(b, a)
}

// Real returns the number of kinds that consist of performers. The stand-ins (see WithStandIns) are numbered after them.
func (k *Kinds) Real() int32 { return k.Members.Len() }

// Place returns a performer's kind, and how many of that kind come before it.
func (k *Kinds) Place(i int32) (kind, rank int32) {
	before, _ := slices.BinarySearch(k.Members.Of(k.KindOf[i]), i)
	return k.KindOf[i], int32(before)
}

// Counts returns how many of each kind a team has.
func (k *Kinds) Counts(team []int32) []int32 {
	counts := make([]int32, k.Real())
	for _, i := range team {
		counts[k.KindOf[i]]++
	}
	return counts
}

// Team returns the team that has the first count(kind) members of each kind.
func (k *Kinds) Team(count func(kind int32) int32) (team []int32) {
	for kind := range k.Real() {
		team = append(team, k.Members.Of(kind)[:count(kind)]...)
	}
	return team
}

// Pick returns the values at the given indices.
func Pick[T any](values []T, indices []int32) []T {
	picked := make([]T, len(indices))
	for k, index := range indices {
		picked[k] = values[index]
	}
	return picked
}
