// Package assembly reads, checks and runs a file that wires several services together.
package assembly

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/phrase"
	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/input/textfile"
	"github.com/umbilical-ccsds/umbilical/internal/input/yamlfile"
	"github.com/umbilical-ccsds/umbilical/internal/link/socket"
	"github.com/umbilical-ccsds/umbilical/internal/service/host"
)

const (
	// MaxServices bounds an assembly.
	MaxServices = 64
	// ConsoleKey is the section of the console's settings, and its name in an override.
	ConsoleKey = "console"
)

// Assembly is a checked file, ready to start.
type Assembly struct {
	Services []*Service
	external map[string]string // addresses by name
}

// Service is one service of an assembly.
type Service struct {
	*host.Spec
	place      textfile.Place
	wirePlaces []textfile.Place // for each of Connect
	peers      []*Service       // for each of Connect; nil for an external one
}

// Options say how to read an assembly.
type Options struct {
	Components []*host.Component
	// Overrides are SERVICE.KEY=VALUE, and replace what the file says for that key.
	Overrides []string
	// Console takes the settings of the file's console section.
	Console *settings.Set
}

type override struct {
	text, service, key, value string
	used                      bool
}

type loader struct {
	Options
	problems  *textfile.Problems
	folder    string
	defaults  []yamlfile.Entry
	defaulted map[string]bool // keys of defaults that some service has
	overrides []*override
}

// Load reads and checks an assembly, and everything that it names. It reports all mistakes at once.
func Load(path string, options Options) (*Assembly, error) {
	l := &loader{Options: options, problems: new(textfile.Problems), folder: filepath.Dir(path), defaulted: map[string]bool{}}
	for _, text := range options.Overrides {
		target, value, hasValue := strings.Cut(text, "=")
		dot := strings.LastIndex(target, ".")
		if !hasValue || dot < 0 {
			return nil, fmt.Errorf("--set %s: write SERVICE.KEY=VALUE, such as board.port=/dev/ttyUSB0", text)
		}
		l.overrides = append(l.overrides, &override{text: text, service: target[:dot], key: target[dot+1:], value: value})
	}
	root := yamlfile.Load(path, l.problems).Map("description", "defaults", "services", "external", ConsoleKey)
	a := l.load(root)
	a.check(l.problems)
	return a, l.problems.Err()
}

func (l *loader) load(root yamlfile.Map) *Assembly {
	a := &Assembly{external: map[string]string{}}
	l.defaults = root.Get("defaults").Entries()
	for _, entry := range root.Get("external").Entries() {
		a.external[entry.Key] = entry.Value.Word()
		entry.Value.Check(socket.CheckAddress(entry.Value.Word()))
	}
	list := root.Need("services")
	entries, names := list.Entries(), []string{ConsoleKey}
	if list.IsMap() && (len(entries) == 0 || len(entries) > MaxServices) {
		list.Failf("there are %d services: give 1 to %d", len(entries), MaxServices)
		return a
	}
	for _, entry := range entries {
		a.Services, names = append(a.Services, l.service(entry)), append(names, entry.Key)
	}
	l.configure(ConsoleKey, l.Console, root.Get(ConsoleKey).Entries(), func(textfile.Place) {})
	for _, o := range l.overrides {
		if !o.used && list.IsMap() {
			l.problems.Add(fmt.Errorf("--set %s: there is no service %q: %s", o.text, o.service, phrase.Suggest(o.service, names)))
		}
	}
	for _, entry := range l.defaults {
		if !l.defaulted[entry.Key] {
			entry.Value.Failf("unknown key %q: no service of this assembly has it, so check its spelling or remove it", entry.Key)
		}
	}
	return a
}

// service returns a Service with no Component if it does not say what it is.
func (l *loader) service(entry yamlfile.Entry) *Service {
	s := &Service{Spec: &host.Spec{Name: entry.Key}, place: entry.Value.Place()}
	entry.Value.Check(host.CheckName(entry.Key))
	keys := entry.Value.Entries()
	kind := entry.Key // A service that is named for its component need not repeat it.
	at := entry.Value
	if i := slices.IndexFunc(keys, func(e yamlfile.Entry) bool { return settings.Name(e.Key) == "component" }); i >= 0 {
		kind, at, keys = keys[i].Value.Word(), keys[i].Value, slices.Delete(keys, i, i+1)
	}
	var kinds []string
	for _, component := range l.Components {
		if kinds = append(kinds, component.Name); strings.EqualFold(component.Name, kind) {
			s.Spec = host.NewSpec(component)
		}
	}
	if s.Component == nil {
		at.Failf("there is no component %q: give the service a `component:` key; %s", kind, phrase.Suggest(kind, kinds))
		return s
	}
	s.Name = entry.Key
	before := l.problems.Count()
	l.configure(entry.Key, s.Settings, keys, func(place textfile.Place) {
		for len(s.wirePlaces) < len(s.Connect) {
			s.wirePlaces = append(s.wirePlaces, place)
		}
	})
	if s.Name != entry.Key {
		entry.Value.Failf("the service %s has another name, %s: remove `name`, as its key is its name", entry.Key, s.Name)
	}
	// Whatever a key that was refused leaves missing would only be reported twice.
	if sound, err := l.problems.Count() == before, s.Prepare(); err != nil && sound {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			l.problems.Addf(s.place, "%s: %s", s.Name, line)
		}
	}
	return s
}

// configure gives a service its overrides, then its own keys, then the defaults, each only for what is not yet set.
func (l *loader) configure(name string, set *settings.Set, keys []yamlfile.Entry, applied func(textfile.Place)) {
	for _, o := range l.overrides {
		if o.service == name {
			o.used = true
			if err := set.Apply(o.key, o.value, ""); err != nil {
				l.problems.Add(fmt.Errorf("--set %s: %w", o.text, err))
			}
			applied(textfile.Place{File: "--set " + o.text})
		}
	}
	for _, entry := range l.defaults {
		if set.Has(entry.Key) {
			l.defaulted[entry.Key], keys = true, append(keys, entry)
		}
	}
	for _, entry := range keys {
		if set.Given(settings.Name(entry.Key)) {
			continue
		}
		values := []yamlfile.Node{entry.Value}
		if entry.Value.IsList() && set.Has(entry.Key) {
			values = entry.Value.Items()
		}
		for _, value := range values {
			l.apply(set, entry.Key, value)
			applied(value.Place())
		}
	}
}

func (l *loader) apply(set *settings.Set, key string, value yamlfile.Node) {
	text := ""
	if set.Has(key) {
		before := l.problems.Count()
		if text = value.Text(); !value.Present() {
			value.Failf("%s has no value: give one, or remove the key", key)
		}
		if l.problems.Count() > before {
			return
		}
	}
	if err := set.Apply(key, text, l.folder); err != nil {
		value.Failf("%v", err)
	}
}
