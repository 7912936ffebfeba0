package run

import (
	"reflect"
	"testing"

	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/protocols"
)

// These wrap a protocol as a user might, and count the messages that pass through them.
type (
	wrappedClient struct {
		protocols.Client

		received *int
	}
	wrappedServer struct {
		protocols.Server

		received *int
	}
	wrappedClientHost struct {
		protocols.ClientHost

		sent *int
	}
	wrappedServerHost struct {
		protocols.ServerHost

		sent *int
	}
)

func (c wrappedClient) Receive(m protocols.Message) {
	*c.received++
	c.Client.Receive(m)
}

func (s wrappedServer) Receive(m protocols.Message) {
	*s.received++
	s.Server.Receive(m)
}

// Handle happens to have the name that the built-in protocols use.
func (wrappedServer) Handle(*protocols.Message) { panic("the runtime called a user's own method") }

func (h wrappedClientHost) Send(to protocols.NodeID, m protocols.Message) {
	*h.sent++
	h.ClientHost.Send(to, m)
}

func (h wrappedServerHost) Send(to protocols.NodeID, m protocols.Message) {
	*h.sent++
	h.ServerHost.Send(to, m)
}

func TestAWrapperSeesEveryMessageOfAProtocolThatPassesThemInPlace(t *testing.T) {
	for _, name := range []string{"c2pl", "cb-all", "ps-wt", "o2pl-p"} {
		j := job(t, "preset: carey94/hicon, run: {warmup: 0s, duration: 20s}, protocol: "+name)
		want, wantErr := j.Simulate(t.Context())
		var sent, received, counted int
		got, err := j.Pool(t.Context(), func(m *model.Model) (*Outcome, error) {
			inner := m.Protocol
			m.Protocol.NewClient = func(host protocols.ClientHost, config protocols.Config) protocols.Client {
				return wrappedClient{inner.NewClient(wrappedClientHost{host, &sent}, config), &received}
			}
			m.Protocol.NewServer = func(host protocols.ServerHost, config protocols.Config) protocols.Server {
				return wrappedServer{inner.NewServer(wrappedServerHost{host, &sent}, config), &received}
			}
			o, err := j.replicate(t.Context(), m, newWatchdog())
			if err == nil {
				for _, kind := range o.Counts.Groups[0].Kinds {
					counted += int(kind.Messages)
				}
			}
			return o, err
		})
		if err != nil || wantErr != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s: wrapped, it gives %+v and %v, want %+v and %v", name, got, err, want, wantErr)
		}
		if counted == 0 || sent < counted || received < counted {
			t.Errorf("%s: the wrappers saw %d messages sent and %d received, want at least the %d that were measured", name, sent, received, counted)
		}
	}
}
