// The structs that gin and the output of from-go both bind. After a change, run renew.ts.
package main

import (
	"database/sql"
	"encoding/json"
	"mime/multipart"
	"time"
)

// JSON bodies: types

type Meter struct {
	Label    string  `json:"label"`
	Live     bool    `json:"live"`
	Count    int     `json:"count"`
	Trim     int8    `json:"trim"`
	Altitude int16   `json:"altitude"`
	Offset   int32   `json:"offset"`
	Total    int64   `json:"total"`
	Cycles   uint    `json:"cycles"`
	Phase    uint8   `json:"phase"`
	Port     uint16  `json:"port"`
	Serial   uint32  `json:"serial"`
	Pulses   uint64  `json:"pulses"`
	Flag     byte    `json:"flag"`
	Unit     rune    `json:"unit"`
	Drift    float32 `json:"drift"`
	Reading  float64 `json:"reading"`
}

type BikePatch struct {
	Name     *string    `json:"name" binding:"omitempty,min=2,max=12"`
	Gears    *int       `json:"gears" binding:"required,gte=0"`
	Locked   *bool      `json:"locked" binding:"required"`
	Weight   *float64   `json:"weight,omitempty" binding:"omitempty,gt=0"`
	Floor    *int       `json:"floor" binding:"min=0"`
	Serviced *time.Time `json:"serviced"`
	Extras   *[]string  `json:"extras"`
}

type Pantry struct {
	Jars    []string               `json:"jars"`
	Weights []int                  `json:"weights"`
	Shelves [][]int                `json:"shelves"`
	Corner  [2]float64             `json:"corner"`
	Gaps    []*int                 `json:"gaps"`
	Stock   map[string]int         `json:"stock"`
	ByYear  map[int]string         `json:"by_year"`
	Recipes map[string][]string    `json:"recipes"`
	Notes   map[string]interface{} `json:"notes"`
}

type Backup struct {
	Started  time.Time       `json:"started" binding:"required"`
	Ended    time.Time       `json:"ended"`
	Timeout  time.Duration   `json:"timeout" binding:"max=1h"`
	Digest   []byte          `json:"digest"`
	Manifest json.RawMessage `json:"manifest"`
	Extra    any             `json:"extra"`
}

type Ledger struct {
	ID     int64   `json:"id,string" binding:"required"`
	Page   int     `json:"page,string"`
	Rate   float64 `json:"rate,string"`
	Closed bool    `json:"closed,string"`
	Parent *uint64 `json:"parent,string"`
}

type Postcard struct {
	Text    string            `json:"text,omitempty"`
	Stamps  int               `json:"stamps,omitempty"`
	Airmail bool              `json:"airmail,omitempty"`
	To      []string          `json:"to,omitempty"`
	Marks   map[string]string `json:"marks,omitempty"`
	Sent    time.Time         `json:"sent,omitempty"`
	Size    Size              `json:"size,omitempty"`
}

type Size struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

type Roast string

const (
	RoastLight Roast = "light"
	RoastDark  Roast = "dark"
)

type Grind int

const (
	GrindFine Grind = iota + 1
	GrindMedium
	GrindCoarse
)

type Origins []string

type Coffee struct {
	Roast   Roast   `json:"roast" binding:"required,oneof=light dark"`
	Second  Roast   `json:"second" binding:"omitempty,oneof=light dark"`
	Wish    Roast   `json:"wish"`
	Grind   Grind   `json:"grind" binding:"oneof=1 2 3"`
	Usual   Grind   `json:"usual"`
	Origins Origins `json:"origins" binding:"max=2"`
}

type Tenant struct {
	Nickname sql.NullString  `json:"nickname"`
	Floor    sql.NullInt64   `json:"floor"`
	Pets     sql.NullBool    `json:"pets"`
	Rent     sql.NullFloat64 `json:"rent"`
	Left     sql.NullTime    `json:"left"`
}

type Sketch struct {
	Title   string `binding:"required"`
	PageURL string
	Layers  int    `json:",omitempty"`
	Secret  string `json:"-"`
	Dash    string `json:"-,"`
	Author  string `json:"author" validate:"required,email" db:"author"`
	scratch string
}

// JSON bodies: structs in structs

type Record struct {
	ID    int    `json:"id" binding:"required"`
	Title string `json:"title"`
	Note  string `json:"note"`
}

type Shelf struct {
	Room string `json:"room"`
	Note string `json:"note"`
}

// Book hides the title of Record, and the two notes are a draw.
type Book struct {
	Record
	Shelf
	Title string `json:"title" binding:"max=10"`
}

type Loan struct {
	Reader string `json:"reader" binding:"required"`
	Days   int    `json:"days"`
}

type Copy struct {
	*Loan
	Shelf   `json:"shelf"`
	Barcode string `json:"barcode"`
}

type Stop struct {
	Town     string `json:"town" binding:"required"`
	Platform int    `json:"platform" binding:"gte=0"`
}

type Journey struct {
	From   Stop   `json:"from"`
	To     *Stop  `json:"to" binding:"required"`
	Change *Stop  `json:"change"`
	Via    []Stop `json:"via" binding:"dive"`
	Avoid  []Stop `json:"avoid"`
	Seat   struct {
		Coach  string `json:"coach" binding:"omitempty,len=1"`
		Window bool   `json:"window"`
	} `json:"seat"`
	Luggage Size `json:"luggage" binding:"required"`
}

type Thread struct {
	Text    string    `json:"text" binding:"required"`
	Replies []*Thread `json:"replies" binding:"dive"`
}

type Batch[T any] struct {
	Items []T `json:"items" binding:"required,dive,required"`
	First *T  `json:"first"`
}

type Timetable struct {
	Stops Batch[Stop] `json:"stops"`
}

type Delays struct {
	Minutes Batch[int] `json:"minutes"`
}

// JSON bodies: rules

type Member struct {
	Email  string  `json:"email" binding:"required,email"`
	Handle string  `json:"handle" binding:"alphanum,min=3"`
	Site   string  `json:"site" binding:"omitempty,url"`
	Age    uint8   `json:"age" binding:"gte=16,lte=120"`
	Agreed bool    `json:"agreed" binding:"required"`
	Fee    float64 `json:"fee" binding:"required,lt=100"`
	Pin    string  `json:"pin" binding:"omitempty,len=4,numeric"`
	Repeat string  `json:"repeat" binding:"eqfield=Pin"`
	OldPin string  `json:"old_pin" binding:"nefield=Pin"`
}

type Stay struct {
	Arrive time.Time `json:"arrive"`
	Leave  time.Time `json:"leave" binding:"gtfield=Arrive"`
	Beds   int       `json:"beds"`
	Guests int       `json:"guests" binding:"ltefield=Beds"`
	Low    *int      `json:"low"`
	High   *int      `json:"high" binding:"omitempty,gtefield=Low"`
}

type Parcel struct {
	Mode     string   `json:"mode"`
	Street   string   `json:"street" binding:"required_if=Mode home"`
	Locker   int      `json:"locker" binding:"required_unless=Mode home"`
	Cover    string   `json:"cover"`
	Worth    *int     `json:"worth" binding:"required_if=Cover full"`
	Contents []string `json:"contents" binding:"required_with=Worth"`
	Customs  string   `json:"customs" binding:"required_with=Contents"`
	Phone    string   `json:"phone" binding:"required_without=Mail"`
	Mail     string   `json:"mail" binding:"required_without=Phone,omitempty,email"`
}

type Discount struct {
	Percent int      `json:"percent"`
	Amount  int      `json:"amount" binding:"excluded_with=Percent"`
	Codes   []string `json:"codes" binding:"excluded_with=Percent"`
	Cap     int      `json:"cap" binding:"excluded_without=Percent"`
	Reason  string   `json:"reason" binding:"required_with_all=Percent Cap"`
}

type Quiz struct {
	Questions []string        `json:"questions" binding:"required,dive,required"`
	Points    []int           `json:"points" binding:"min=1,unique,dive,gt=0"`
	Hints     []string        `json:"hints" binding:"omitempty,min=1,dive,max=8"`
	Grid      [][]string      `json:"grid" binding:"dive,len=2,dive,alpha"`
	Scores    map[string]int  `json:"scores" binding:"required,dive,keys,min=2,endkeys,required"`
	Venues    map[string]Stop `json:"venues" binding:"omitempty,max=2,dive"`
}

// Queries

type Paging struct {
	Page  int   `form:"page,default=1" binding:"min=1"`
	Limit uint8 `form:"limit,default=20" binding:"max=100"`
}

type PlantSearch struct {
	Paging
	Text   string   `form:"q" binding:"required"`
	Sort   string   `form:"sort,default=name" binding:"oneof=name height"`
	Family string   `form:"family" binding:"omitempty,min=3"`
	Hardy  bool     `form:"hardy"`
	Height float64  `form:"height"`
	Zone   *int     `form:"zone" binding:"omitempty,min=1"`
	Edible *bool    `form:"edible"`
	Colour *string  `form:"colour"`
	Tags   []string `form:"tag" binding:"max=3"`
	Beds   []int    `form:"bed" binding:"dive,gt=0"`
	Months []int    `form:"month[]"`
}

type Window struct {
	Min int `form:"min"`
	Max int `form:"max" binding:"gtefield=Min"`
}

type Cursor struct {
	After string `form:"after" binding:"required"`
	Back  bool   `form:"back"`
}

type PageSearch struct {
	Text   string `form:"q"`
	Lines  Window
	Cursor *Cursor
}

type LogSearch struct {
	Level    Grind `form:"level"`
	Host     string
	UnitName string            `json:"unit_name"`
	Internal string            `form:"-"`
	Labels   map[string]string `form:"labels"`
}

type TideSearch struct {
	At    time.Time     `form:"at"`
	Day   time.Time     `form:"day" time_format:"2006-01-02" time_utc:"1" binding:"required"`
	Until *time.Time    `form:"until" time_format:"02/01/2006 15:04" time_utc:"1"`
	Since time.Time     `form:"since" time_format:"unix"`
	Step  time.Duration `form:"step,default=15m"`
}

// Forms

type Enrolment struct {
	Name  string   `form:"name" binding:"required,max=20"`
	Mail  string   `form:"mail" binding:"omitempty,email"`
	Level string   `form:"level,default=beginner"`
	Years int      `form:"years" binding:"gte=0"`
	News  bool     `form:"news"`
	Days  []string `form:"days" binding:"required"`
}

type Entry struct {
	Caption string                  `form:"caption" binding:"required"`
	Year    int                     `form:"year,default=2020"`
	Photo   *multipart.FileHeader   `form:"photo" binding:"required"`
	Proofs  []*multipart.FileHeader `form:"proofs" binding:"max=2"`
}

// Login is bound from JSON and from a form.
type Login struct {
	User     string `json:"user" form:"user" binding:"required"`
	Remember bool   `json:"remember_me" form:"remember"`
}

// Several places

type Rename struct {
	Fleet   int    `uri:"fleet" json:"-" binding:"required,min=1"`
	Boat    string `uri:"boat" json:"-" binding:"alphanum"`
	Token   string `header:"X-Token" json:"-" binding:"required"`
	Attempt int    `header:"x-attempt" json:"-"`
	Name    string `json:"name" binding:"required"`
	Berths  int    `json:"berths"`
}
